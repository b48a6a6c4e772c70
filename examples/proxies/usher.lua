-- Asks Usher for a server, through the relay in haproxy.cfg. None of the client's headers are passed on.
core.register_action("usher", { "http-req" }, function(txn)
  local size = txn:get_var("txn.usher_size")
  local reply = core.httpclient():get({
    url = "http://127.0.0.1:8001/",
    headers = {
      ["x-request-id"] = { txn.sf:unique_id() },
      ["x-job-class"] = { txn.sf:path() },
      ["x-job-method"] = { txn.sf:method() },
      ["x-job-size"] = { size and tostring(size) or "-" },
    },
  })
  local address = reply and reply.headers and reply.headers["x-usher-address"]
  if address then
    txn:set_var("txn.usher_address", address[0])
  end
end)
