# A Rack application for the benchmarks. A request with ?ms=20 keeps its thread for 20 ms.
run lambda { |env|
  sleep(env["QUERY_STRING"][/ms=([\d.]+)/, 1].to_f / 1000)
  [200, { "content-length" => "2" }, ["ok"]]
}
