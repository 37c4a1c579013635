# yaml-language-server: $schema=node.schema.json
#
# The demo's USSD codes, served as an ASP behind an STP over kernel SCTP. See docs/sctp.md.
node: osmo-stp

log:
  level: info

# The admin API. Its token is in the file admin-token, in the data folder.
admin:
  listen: { port: 8080 }

adaptors:
  ss7:
    type: ss7
    config:
      pointCode: 2
      networkIndicator: 2
      associations:
        stp:
          transport: sctp
          connect: { host: 127.0.0.1, port: 2905 }
          # The STP knows an ASP by the address and port that it connects from.
          bind: { host: 127.0.0.1, port: 12902 }
          routingContext: 102
          peerPointCodes: [1]

  map:
    type: map
    config:
      ss7: ss7
      subsystems: [8, 147]

  # Makes the gateway's requests, and serves the demo web application.
  http:
    type: http
    config:
      listen: { port: 8081 }

# A service of your own has priority 0 unless you say otherwise, so it wins over all of these.
services:
  # *100#
  demo-balance:
    priority: -100

  # *101*TEXT# and *125#
  demo-echo:
    priority: -100

  # The HTTP application behind *150#
  demo-web-app:
    priority: -100

  # Takes every code that no other service has claimed.
  ussd-gateway:
    priority: -1000
    config:
      rules:
        - code: '*150#'
          url: http://127.0.0.1:${offset:8081}/ussd
        - code: '*151#'
          menu:
            text: Help
            options:
              - label: Opening hours
                end: We are open from 9:00 to 17:00, Monday to Friday.
              - label: Contact us
                menu:
                  text: Contact us
                  options:
                    - { label: By phone, end: Call 0123 from your handset. }
                    - { label: By email, end: Write to help@example.com. }
