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

core.register_action("usher", { "http-req" }, function(txn, system, token)
  local question = "GET /v1/systems/" .. system .. "/pick HTTP/1.1\r\nHost: localhost\r\nConnection: close"
    .. "\r\nX-Usher-Token: " .. token
    .. "\r\nX-Request-Id: " .. txn.sf:unique_id()
    .. "\r\nX-Job-Class: " .. txn.sf:pathq():sub(1, 200):gsub("%c", "_")
    .. "\r\nX-Job-Method: " .. txn.sf:method()
    .. "\r\nX-Job-Client: " .. tostring(txn:get_var("txn.usher_client") or "-"):sub(-200):gsub("%c", "_")
    .. "\r\nX-Job-Size: " .. (txn:get_var("txn.usher_size") or "-") .. "\r\n"
  local status, address = ask(question .. "X-Usher-Wait: later\r\n", 10, 10)
  if status == "401" then
    -- No worker is free, so ask again, and wait for one.
    txn:set_var("txn.usher_waiting", true)
    local retry
    status, address, retry = ask(question .. "X-Usher-Wait: now\r\n", 250, 30500)
    txn:set_var("txn.usher_waiting", false)
    if retry then
      txn:set_var("txn.usher_retry", retry)
    end
  end
  if address then
    txn:set_var("txn.usher_address", address)
  end
end, 2)
