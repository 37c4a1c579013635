// A non-blocking, one-to-one kernel SCTP socket (RFC 6458). It holds no queue and no policy: see native/sctp.ts.
#include <napi.h>
#include <unistd.h>
#include <uv.h>

#include "addresses.h"
#include "records.h"

namespace {

using Info = const Napi::CallbackInfo&;

constexpr int kBufferBytes = 1 << 20;
constexpr size_t kAddressListBytes = 16 * 1024;

[[noreturn]] void Fail(Napi::Env env, const char* call, int number = errno) {
  char code[32];
  uv_err_name_r(-number, code, sizeof code);
  auto error = Napi::Error::New(env, std::string(call) + ": " + std::strerror(number));
  error.Set("code", Napi::String::New(env, code));
  throw error;
}

uint32_t Whole(Napi::Value value) { return value.As<Napi::Number>().Uint32Value(); }

Napi::Uint8Array Octets(Napi::Value value) {
  if (!value.IsTypedArray() || value.As<Napi::TypedArray>().TypedArrayType() != napi_uint8_array) {
    throw Napi::TypeError::New(value.Env(), "Expected a Buffer");
  }
  return value.As<Napi::Uint8Array>();
}

class Socket : public Napi::ObjectWrap<Socket> {
 public:
  static Napi::Function Define(Napi::Env env) {
    return DefineClass(env, "SctpSocket", {
      InstanceMethod<&Socket::Open>("open"),
      InstanceMethod<&Socket::Configure>("configure"),
      InstanceMethod<&Socket::Bind>("bind"),
      InstanceMethod<&Socket::Connect>("connect"),
      InstanceMethod<&Socket::Listen>("listen"),
      InstanceMethod<&Socket::AcceptFrom>("acceptFrom"),
      InstanceMethod<&Socket::Watch>("watch"),
      InstanceMethod<&Socket::ThrowPending>("throwPending"),
      InstanceMethod<&Socket::Receive>("receive"),
      InstanceMethod<&Socket::Send>("send"),
      InstanceMethod<&Socket::Local>("local"),
      InstanceMethod<&Socket::Status>("status"),
      InstanceMethod<&Socket::Paths>("paths"),
      InstanceMethod<&Socket::Shutdown>("shutdown"),
      InstanceMethod<&Socket::Close>("close"),
    });
  }

  explicit Socket(Info info) : ObjectWrap(info) { info.This().As<Napi::Object>().TypeTag(&kTag); }
  ~Socket() override { Release(); }

 private:
  int fd_ = -1;
  // On the heap, since libuv uses it until a turn after it is closed.
  uv_poll_t* poll_ = nullptr;
  int events_ = 0;
  bool in_notification_ = false;

  void Adopt(int fd) {
    uv_loop_t* loop = nullptr;
    napi_get_uv_event_loop(Env(), &loop);
    auto* poll = new uv_poll_t{};
    if (const int error = fd_ < 0 ? uv_poll_init(loop, poll, fd) : UV_EISCONN) {
      delete poll;
      close(fd);
      Fail(Env(), "poll", -error);
    }
    poll->data = this;
    poll_ = poll;
    fd_ = fd;
    // An open socket is not garbage, even if nothing refers to it.
    Ref();
  }

  void Release() {
    if (fd_ < 0) return;
    uv_close(reinterpret_cast<uv_handle_t*>(poll_), [](uv_handle_t* it) { delete reinterpret_cast<uv_poll_t*>(it); });
    close(fd_);
    poll_ = nullptr;
    fd_ = -1;
  }

  static void OnPoll(uv_poll_t* poll, int status, int events) {
    auto* self = static_cast<Socket*>(poll->data);
    // libuv reports a socket's error as EBADF, and stops polling. The next read or write tells what it was.
    if (status < 0) uv_poll_start(poll, events = self->events_, OnPoll);
    Napi::Env env = self->Env();
    Napi::HandleScope scope(env);
    napi_value object, listener, argument = Napi::Number::New(env, events), thrown;
    if (napi_get_reference_value(env, *self, &object) != napi_ok) return;
    // Plain Node-API, as nothing may be thrown through libuv.
    if (napi_get_named_property(env, object, "onReady", &listener) == napi_ok &&
        napi_make_callback(env, nullptr, object, listener, 1, &argument, nullptr) == napi_ok) {
      return;
    }
    bool pending = false;
    napi_is_exception_pending(env, &pending);
    if (pending && napi_get_and_clear_last_exception(env, &thrown) == napi_ok) napi_fatal_exception(env, thrown);
  }

  template <typename T>
  void Set(int level, int name, const T& value, const char* what) {
    if (setsockopt(fd_, level, name, &value, sizeof value) < 0) Fail(Env(), what);
  }

  void Open(Info info) {
    const bool v6 = Whole(info[0]) == 6;
    const int fd = socket(v6 ? AF_INET6 : AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_SCTP);
    if (fd < 0) Fail(Env(), "socket");
    Adopt(fd);
    if (v6) Set(IPPROTO_SCTP, SCTP_I_WANT_MAPPED_V4_ADDR, 0, "mapped addresses");
  }

  void Configure(Info info) {
    const auto settings = info[0].As<Napi::Object>();
    const auto setting = [&](const char* name) { return Whole(settings.Get(name)); };
    Set(SOL_SOCKET, SO_REUSEADDR, 1, "reuse");
    Set(SOL_SOCKET, SO_SNDBUF, kBufferBytes, "send buffer");
    Set(SOL_SOCKET, SO_RCVBUF, kBufferBytes, "receive buffer");
    Set(IPPROTO_SCTP, SCTP_NODELAY, 1, "no delay");
    Set(IPPROTO_SCTP, SCTP_RECVRCVINFO, 1, "receive info");

    sctp_event_subscribe events{};
    events.sctp_association_event = events.sctp_address_event = events.sctp_partial_delivery_event = 1;
    // The struct grows from kernel to kernel, and an older one refuses a longer struct.
    const socklen_t known = offsetof(sctp_event_subscribe, sctp_adaptation_layer_event);
    if (setsockopt(fd_, IPPROTO_SCTP, SCTP_EVENTS, &events, known) < 0) Fail(Env(), "events");

    sctp_initmsg init{};
    init.sinit_num_ostreams = setting("streams");
    init.sinit_max_instreams = setting("inboundStreams");
    Set(IPPROTO_SCTP, SCTP_INITMSG, init, "streams");
    sctp_rtoinfo rto{};
    rto.srto_initial = setting("rtoInitial");
    rto.srto_min = setting("rtoMin");
    rto.srto_max = setting("rtoMax");
    Set(IPPROTO_SCTP, SCTP_RTOINFO, rto, "RTO");
    sctp_paddrparams path{};
    path.spp_hbinterval = setting("pathHeartbeat");
    path.spp_pathmaxrxt = setting("pathRetransmits");
    path.spp_sackdelay = setting("sackDelay");
    path.spp_flags = SPP_HB_ENABLE | SPP_SACKDELAY_ENABLE;
    Set(IPPROTO_SCTP, SCTP_PEER_ADDR_PARAMS, path, "heartbeat");
    sctp_assocparams association{};
    association.sasoc_asocmaxrxt = setting("associationRetransmits");
    Set(IPPROTO_SCTP, SCTP_ASSOCINFO, association, "retransmissions");
  }

  void Bind(Info info) {
    const auto list = PackAddresses(info[0], info[1]);
    if (setsockopt(fd_, IPPROTO_SCTP, SCTP_SOCKOPT_BINDX_ADD, list.data(), list.size()) < 0) Fail(Env(), "bind");
  }

  void Connect(Info info) {
    const auto list = PackAddresses(info[0], info[1]);
    const int result = setsockopt(fd_, IPPROTO_SCTP, SCTP_SOCKOPT_CONNECTX, list.data(), list.size());
    if (result < 0 && errno != EINPROGRESS) Fail(Env(), "connect");
  }

  void Listen(Info) {
    if (listen(fd_, SOMAXCONN) < 0) Fail(Env(), "listen");
  }

  Napi::Value AcceptFrom(Info info) {
    const auto listener = info[0].As<Napi::Object>();
    if (!listener.CheckTypeTag(&kTag)) throw Napi::TypeError::New(Env(), "Expected an SctpSocket");
    const int fd = accept4(Unwrap(listener)->fd_, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd < 0 && errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) Fail(Env(), "accept");
    if (fd >= 0) Adopt(fd);
    return Napi::Boolean::New(Env(), fd >= 0);
  }

  void Watch(Info info) {
    events_ = Whole(info[0]) & (UV_READABLE | UV_WRITABLE);
    if (!poll_) return;
    if (const int error = uv_poll_start(poll_, events_, OnPoll)) Fail(Env(), "poll", -error);
  }

  void ThrowPending(Info) {
    int error = 0;
    socklen_t length = sizeof error;
    if (getsockopt(fd_, SOL_SOCKET, SO_ERROR, &error, &length) < 0) error = errno;
    if (error) Fail(Env(), "connect", error);
  }

  Napi::Value Receive(Info info) {
    auto buffer = Octets(info[0]);
    return Napi::Number::New(Env(), ReceiveRecords(fd_, buffer.Data(), buffer.ByteLength(), in_notification_));
  }

  Napi::Value Send(Info info) {
    size_t at = Whole(info[1]);
    const uint32_t ppid = Whole(info[2]);
    auto buffer = Octets(info[0]);
    if (const int error = SendRecords(fd_, buffer.Data(), buffer.ByteLength(), at, ppid)) Fail(Env(), "send", error);
    return Napi::Number::New(Env(), at);
  }

  Napi::Value Local(Info) {
    sockaddr_storage address{};
    socklen_t length = sizeof address;
    if (getsockname(fd_, reinterpret_cast<sockaddr*>(&address), &length) < 0) Fail(Env(), "getsockname");
    return DescribeAddress(Env(), address);
  }

  Napi::Value Status(Info) {
    sctp_status status{};
    socklen_t length = sizeof status;
    if (getsockopt(fd_, IPPROTO_SCTP, SCTP_STATUS, &status, &length) < 0) Fail(Env(), "status");
    auto described = DescribeAddress(Env(), sockaddr_storage(status.sstat_primary.spinfo_address));
    described.Set("streams", Napi::Number::New(Env(), status.sstat_outstrms));
    return described;
  }

  Napi::Value Paths(Info) {
    auto paths = Napi::Array::New(Env());
    std::vector<char> reply(kAddressListBytes);
    socklen_t size = reply.size();
    if (getsockopt(fd_, IPPROTO_SCTP, SCTP_GET_PEER_ADDRS, reply.data(), &size) < 0) return paths;
    uint32_t count;
    std::memcpy(&count, reply.data() + offsetof(sctp_getaddrs, addr_num), sizeof count);
    const size_t start = offsetof(sctp_getaddrs, addrs);
    for (const auto& address : UnpackAddresses(reply.data() + start, reply.size() - start, count)) {
      sctp_paddrinfo path{};
      path.spinfo_address = address;
      socklen_t length = sizeof path;
      // A kernel that is set to hide the potentially failed state refuses to answer in it.
      if (getsockopt(fd_, IPPROTO_SCTP, SCTP_GET_PEER_ADDR_INFO, &path, &length) < 0) path.spinfo_state = SCTP_PF;
      const int state = path.spinfo_state;
      auto described = Napi::Object::New(Env());
      described.Set("host", DescribeAddress(Env(), address).Get("host"));
      described.Set("state", state == SCTP_ACTIVE     ? "up"
                             : state == SCTP_PF       ? "doubtful"
                             : state == SCTP_INACTIVE ? "down"
                                                      : "unconfirmed");
      paths.Set(paths.Length(), described);
    }
    return paths;
  }

  void Shutdown(Info) {
    if (shutdown(fd_, SHUT_WR) < 0) Fail(Env(), "shutdown");
  }

  void Close(Info info) {
    if (fd_ < 0) return;
    const linger at_once{1, 0};
    if (info[0].ToBoolean()) setsockopt(fd_, SOL_SOCKET, SO_LINGER, &at_once, sizeof at_once);
    Release();
    Unref();
  }

  static constexpr napi_type_tag kTag = {0x74736c6565736374, 0x70736f636b657431};
};

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  exports.Set("SctpSocket", Socket::Define(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(sctp, Init)
