// Lists of socket addresses, packed end to end as the kernel's SCTP options take and give them.
#pragma once

#include <napi.h>
#include <netinet/in.h>
#include <uv.h>

#include <cstring>
#include <string>
#include <vector>

// 0 for a family that SCTP does not carry.
inline size_t AddressLength(sa_family_t family) {
  return family == AF_INET ? sizeof(sockaddr_in) : family == AF_INET6 ? sizeof(sockaddr_in6) : 0;
}

inline std::vector<char> PackAddresses(Napi::Value hosts, Napi::Value port) {
  if (!hosts.IsArray()) throw Napi::TypeError::New(hosts.Env(), "Expected a list of IP addresses");
  const auto list = hosts.As<Napi::Array>();
  const int number = port.As<Napi::Number>().Int32Value();
  std::vector<char> packed;
  for (uint32_t i = 0; i < list.Length(); i++) {
    const std::string host = list.Get(i).As<Napi::String>();
    sockaddr_storage address{};
    if (uv_ip4_addr(host.c_str(), number, reinterpret_cast<sockaddr_in*>(&address)) != 0 &&
        uv_ip6_addr(host.c_str(), number, reinterpret_cast<sockaddr_in6*>(&address)) != 0) {
      throw Napi::TypeError::New(hosts.Env(), host + " is not an IP address");
    }
    const char* octets = reinterpret_cast<const char*>(&address);
    packed.insert(packed.end(), octets, octets + AddressLength(address.ss_family));
  }
  return packed;
}

inline std::vector<sockaddr_storage> UnpackAddresses(const char* at, size_t size, uint32_t count) {
  std::vector<sockaddr_storage> addresses;
  while (addresses.size() < count && size >= sizeof(sa_family_t)) {
    sockaddr_storage address{};
    std::memcpy(&address.ss_family, at, sizeof(sa_family_t));
    const size_t length = AddressLength(address.ss_family);
    if (length == 0 || length > size) break;
    std::memcpy(&address, at, length);
    addresses.push_back(address);
    at += length;
    size -= length;
  }
  return addresses;
}

// { host, port }
inline Napi::Object DescribeAddress(Napi::Env env, const sockaddr_storage& address) {
  char host[INET6_ADDRSTRLEN] = "";
  uv_ip_name(reinterpret_cast<const sockaddr*>(&address), host, sizeof host);
  // The port is at the same offset in both families.
  sockaddr_in start;
  std::memcpy(&start, &address, sizeof start);
  auto described = Napi::Object::New(env);
  described.Set("host", host);
  described.Set("port", ntohs(start.sin_port));
  return described;
}
