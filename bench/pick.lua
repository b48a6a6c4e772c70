-- For wrk: each pick is followed by the UDP completion of an earlier one, as from a proxy's log.
local ffi = require("ffi")
ffi.cdef([[
  struct address { uint16_t family; uint16_t port; uint8_t host[4]; uint8_t zero[8]; };
  int socket(int, int, int);
  int connect(int, const struct address *, int);
  long send(int, const char *, size_t, int);
  uint16_t htons(uint16_t);
]])

local LAG = 32
local log, prefix, count = nil, tostring(os.time()) .. "-", 0

function init()
  log = ffi.C.socket(2, 2, 0)
  ffi.C.connect(log, ffi.new("struct address", 2, ffi.C.htons(tonumber(wrk.port)), { 127, 0, 0, 1 }), 16)
end

function request()
  count = count + 1
  if count > LAG then
    local line = '{"system":"bench","id":"' .. prefix .. (count - LAG) .. '","status":"200"}'
    ffi.C.send(log, line, #line, 0)
  end
  return "GET " .. wrk.path .. " HTTP/1.1\r\nHost: localhost\r\nX-Job-Size: 0.0001\r\nX-Request-Id: "
    .. prefix .. count .. "\r\n\r\n"
end
