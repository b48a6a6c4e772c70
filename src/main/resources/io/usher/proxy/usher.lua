-- Asks Usher for a server. None of the client's headers are passed on.

-- Returns Usher's status, the address that it names and the Retry-After of a refusal, or nothing if it does not answer
-- in time. The socket counts against no maxconn, so asking can never wait for the clients that ask.
local function ask(question, connect_millis, reply_millis)
  local socket, reply = core.tcp(), ""
  socket:settimeout(connect_millis / 1000)
  if socket:connect(core.backends["usher"].servers["usher"]:get_addr()) and socket:send(question .. "\r\n") then
    socket:settimeout(reply_millis / 1000)
    reply = socket:receive("*a") or ""
  end
  socket:close()
  return reply:match("^HTTP/1.1 (%d+)"), reply:match("\nX%-Usher%-Address: (%S+)"), reply:match("\nRetry%-After: (%d+)")
end

<<#discover>>
-- Returns the name of the server that HAProxy's own lookup has given this address, if one has it yet.
-- Some versions write an IPv6 address without its brackets.
local slots = {}
local function plain(address)
  return (address:gsub("[%[%]]", ""))
end
local function slot_at(address)
  local servers, slot = core.backends["farm"].servers, slots[address]
  if not (slot and plain(servers[slot]:get_addr()) == address) then
    slots = {}
    for name, server in pairs(servers) do
      slots[plain(server:get_addr())] = name
    end
  end
  return slots[address]
end

<</discover>>
core.register_action("usher", { "http-req" }, function(txn, system, token)
  local question = "GET /v1/systems/" .. system .. "/pick HTTP/1.1\r\nHost: localhost\r\nConnection: close"
    .. "\r\nX-Usher-Token: " .. token
    .. "\r\nX-Request-Id: " .. txn.sf:unique_id()
    .. "\r\nX-Job-Class: " .. txn.sf:pathq():sub(1, 200):gsub("%c", "_")
    .. "\r\nX-Job-Method: " .. txn.sf:method()
    .. "\r\nX-Job-Client: " .. tostring(txn:get_var("txn.usher_client") or "-"):sub(-200):gsub("%c", "_")
    .. "\r\nX-Job-Size: " .. (txn:get_var("txn.usher_size") or "-") .. "\r\n"
<<#questions>>
<<^waits>>
  local status, address = ask(question<<#hold>> .. "X-Usher-Wait: <<when>>\r\n"<</hold>>, <<connectMillis>>, <<replyMillis>>)
<</waits>>
<<#waits>>
  if status == "401" then
    -- No worker is free, so ask again, and wait for one.
    txn:set_var("txn.usher_waiting", true)
    local retry
    status, address, retry = ask(question .. "X-Usher-Wait: <<when>>\r\n", <<connectMillis>>, <<replyMillis>>)
    txn:set_var("txn.usher_waiting", false)
    if retry then
      txn:set_var("txn.usher_retry", retry)
    end
  end
<</waits>>
<</questions>>
<<#discover>>
  local slot = address and slot_at(plain(address))
  if slot then
    txn:set_var("txn.usher_server", slot)
  end
<</discover>>
<<^discover>>
  if address then
    txn:set_var("txn.usher_address", address)
  end
<</discover>>
end, 2)
