-- Asks Usher for a server, through the relay in haproxy.cfg. None of the client's headers are passed on.
<<#questions>>
<<#waits>>

-- Waits for a free worker. Unlike the HTTP client, a socket is closed when the script is ended.
local function wait_for_address(headers)
  local request = "GET / HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n"
  headers["x-usher-wait"] = { "now" }
  for name, values in pairs(headers) do
    request = request .. name .. ": " .. values[1] .. "\r\n"
  end
  local socket, address = core.tcp(), nil
  socket:settimeout(<<replyMillis>> / 1000 + 1)
  if socket:connect("127.0.0.1", <<relayPort>>) and socket:send(request .. "\r\n") then
    repeat
      local line = socket:receive("*l")
      address = line and line:match("^x%-usher%-address: (%S+)")
    until address or not line or line == ""
  end
  socket:close()
  return address
end

<</waits>>
<</questions>>
<<#discover>>
-- Returns the name of the server that HAProxy's own lookup has given this address, if one has it yet.
local slots = {}
local function slot_at(address)
  local slot = slots[address]
  if not (slot and slot:get_addr() == address) then
    slots = {}
    for _, server in pairs(core.backends["farm"].servers) do
      slots[server:get_addr()] = server
    end
    slot = slots[address]
  end
  return slot and slot:get_name()
end

<</discover>>
core.register_action("usher", { "http-req" }, function(txn)
  local size = txn:get_var("txn.usher_size")
  local headers = {
    ["x-request-id"] = { txn.sf:unique_id() },
    ["x-job-class"] = { txn.sf:path():sub(1, 200) },
    ["x-job-method"] = { txn.sf:method() },
    ["x-job-size"] = { size and tostring(size) or "-" },
<<#hold>>
    ["x-usher-wait"] = { "later" },
<</hold>>
  }
  local reply = core.httpclient():get({ url = "http://127.0.0.1:<<relayPort>>/", headers = headers })
  local named = reply and reply.headers and reply.headers["x-usher-address"]
  local address = named and named[0]
<<#hold>>
  if reply and reply.status == 401 then
    txn:set_var("txn.usher_waiting", true)
    address = wait_for_address(headers)
    txn:set_var("txn.usher_waiting", false)
  end
<</hold>>
<<#discover>>
  local slot = address and slot_at(address)
  if slot then
    txn:set_var("txn.usher_server", slot)
  end
<</discover>>
<<^discover>>
  if address then
    txn:set_var("txn.usher_address", address)
  end
<</discover>>
end)
