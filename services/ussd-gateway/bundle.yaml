# yaml-language-server: $schema=../../descriptors/bundle.schema.json
name: ussd-gateway
version: 0.1.0
description: Leads short codes to HTTP applications and to declared menus
main: index.ts
