// Moves many messages in one call, as records in a buffer. native/sctp.ts describes the layout.
#pragma once

#include <netinet/in.h>
#include <sys/socket.h>
// After the C library's headers, which it relies on.
#include <linux/sctp.h>

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstring>

enum Kind : uint16_t { kMessage, kPart, kPartsAborted, kEnd, kError, kLost, kRestart, kPathChange, kIgnored };

// Big-endian. `detail` is the stream, or an errno.
struct Header {
  uint32_t length;
  uint16_t kind;
  uint16_t detail;
};

constexpr size_t kLongestRead = 64 * 1024;
// So that one busy peer leaves time for the others.
constexpr int kReadsPerCall = 256;

inline Kind KindOfNotification(const uint8_t* data, size_t length) {
  sctp_notification notification{};
  std::memcpy(&notification, data, length < sizeof notification ? length : sizeof notification);
  switch (notification.sn_header.sn_type) {
    case SCTP_PEER_ADDR_CHANGE:
      return kPathChange;
    case SCTP_PARTIAL_DELIVERY_EVENT:
      return kPartsAborted;
    case SCTP_ASSOC_CHANGE:
      if (notification.sn_assoc_change.sac_state == SCTP_RESTART) return kRestart;
      if (notification.sn_assoc_change.sac_state == SCTP_COMM_LOST) return kLost;
      // After our own shutdown, nothing else tells that it is over.
      if (notification.sn_assoc_change.sac_state == SCTP_SHUTDOWN_COMP) return kEnd;
  }
  return kIgnored;
}

inline uint16_t StreamOf(msghdr& message) {
  for (cmsghdr* item = CMSG_FIRSTHDR(&message); item; item = CMSG_NXTHDR(&message, item)) {
    sctp_rcvinfo info;
    if (item->cmsg_level != IPPROTO_SCTP || item->cmsg_type != SCTP_RCVINFO) continue;
    if (item->cmsg_len < CMSG_LEN(sizeof info)) continue;
    std::memcpy(&info, CMSG_DATA(item), sizeof info);
    return info.rcv_sid;
  }
  return 0;
}

// Gives the octets filled. `in_notification` remembers one that was too long for a single read.
inline size_t ReceiveRecords(int fd, uint8_t* buffer, size_t size, bool& in_notification) {
  size_t at = 0;
  for (int reads = 0; reads < kReadsPerCall && size - at >= sizeof(Header) + kLongestRead; reads++) {
    uint8_t* data = buffer + at + sizeof(Header);
    alignas(cmsghdr) char control[CMSG_SPACE(sizeof(sctp_rcvinfo))];
    iovec space{data, kLongestRead};
    msghdr message{};
    message.msg_iov = &space;
    message.msg_iovlen = 1;
    message.msg_control = control;
    message.msg_controllen = sizeof control;
    const ssize_t got = recvmsg(fd, &message, MSG_DONTWAIT);
    if (got < 0 && (errno == EAGAIN || errno == EINTR)) break;

    const bool whole = message.msg_flags & MSG_EOR;
    Header header{};
    if (got <= 0) {
      header = {0, htons(got < 0 ? kError : kEnd), htons(got < 0 ? errno : 0)};
    } else if (message.msg_flags & MSG_NOTIFICATION) {
      const Kind kind = in_notification ? kIgnored : KindOfNotification(data, got);
      in_notification = !whole;
      if (kind == kIgnored) continue;
      header.kind = htons(kind);
    } else {
      header = {htonl(got), htons(whole ? kMessage : kPart), htons(StreamOf(message))};
    }
    std::memcpy(buffer + at, &header, sizeof header);
    at += sizeof header + ntohl(header.length);
    if (got <= 0) break;
  }
  return at;
}

// Sends from `at` until the kernel takes no more, and moves `at` along. Gives 0, or an errno.
inline int SendRecords(int fd, uint8_t* buffer, size_t size, size_t& at, uint32_t ppid) {
  while (at < size) {
    Header header;
    if (size - at < sizeof header) return EINVAL;
    std::memcpy(&header, buffer + at, sizeof header);
    const size_t length = ntohl(header.length);
    if (length > size - at - sizeof header) return EINVAL;

    sctp_sndinfo info{};
    info.snd_sid = ntohs(header.detail);
    // The kernel copies it to the wire as it is.
    info.snd_ppid = htonl(ppid);
    alignas(cmsghdr) char control[CMSG_SPACE(sizeof info)] = {};
    iovec data{buffer + at + sizeof header, length};
    msghdr message{};
    message.msg_iov = &data;
    message.msg_iovlen = 1;
    message.msg_control = control;
    message.msg_controllen = sizeof control;
    cmsghdr* item = CMSG_FIRSTHDR(&message);
    item->cmsg_level = IPPROTO_SCTP;
    item->cmsg_type = SCTP_SNDINFO;
    item->cmsg_len = CMSG_LEN(sizeof info);
    std::memcpy(CMSG_DATA(item), &info, sizeof info);
    if (sendmsg(fd, &message, MSG_DONTWAIT | MSG_NOSIGNAL) < 0) return errno == EAGAIN || errno == EINTR ? 0 : errno;
    at += sizeof header + length;
  }
  return 0;
}
