# Envoy in front of the system "web".
# UNTRIED: written from Envoy's documentation, and never run. Check it with: envoy --mode validate -c envoy.yaml
static_resources:
  listeners:
    - address: {socket_address: {address: "0.0.0.0", port_value: 8000}}
      filter_chains:
        - filters:
            - name: envoy.filters.network.http_connection_manager
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: web
                use_remote_address: true # An outside client's x-request-id is then replaced.
                route_config:
                  virtual_hosts:
                    - name: web
                      domains: ["*"]
                      routes:
                        - match: {prefix: /, headers: [{name: x-usher-address, string_match: {exact: "127.0.0.1:9001"}}]}
                          route: {cluster: server_1}
                        - match: {prefix: /, headers: [{name: x-usher-address, string_match: {exact: "127.0.0.1:9002"}}]}
                          route: {cluster: server_2}
                        - match: {prefix: /, headers: [{name: x-usher-address, string_match: {exact: "127.0.0.1:9003"}}]}
                          route: {cluster: server_3}
                        - match: {prefix: /, headers: [{name: x-usher-address, string_match: {exact: "127.0.0.1:9004"}}]}
                          route: {cluster: server_4}
                        - {match: {prefix: /}, route: {cluster: pool}}
                http_filters:
                  # Drops a forged choice, and reports a completion when the response begins.
                  - name: envoy.filters.http.lua
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.lua.v3.Lua
                      default_source_code:
                        inline_string: |
                          function envoy_on_request(handle)
                            handle:headers():remove("x-usher-address")
                            local id = (handle:headers():get("x-request-id") or ""):gsub("[^%w-]", "")
                            handle:headers():replace("x-request-id", id)
                            handle:streamInfo():dynamicMetadata():set("usher", "id", id)
                          end
                          function envoy_on_response(handle)
                            local job = handle:streamInfo():dynamicMetadata():get("usher")
                            if not job then return end
                            local outcome = tonumber(handle:headers():get(":status")) >= 500 and "failed" or "ok"
                            handle:httpCall("usher", {
                              [":method"] = "POST", [":path"] = "/v1/systems/web/completions",
                              [":authority"] = "localhost", ["x-usher-token"] = "",
                            }, '{"id":"' .. job.id .. '","outcome":"' .. outcome .. '"}', 1000, true)
                          end
                  # The client's path follows the prefix, and names the job's class.
                  - name: envoy.filters.http.ext_authz
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz
                      failure_mode_allow: true
                      clear_route_cache: true
                      allowed_headers: {patterns: [{exact: x-request-id}]}
                      http_service:
                        server_uri: {uri: "http://127.0.0.1:8080", cluster: usher, timeout: 0.01s}
                        path_prefix: /v1/systems/web/pick
                        authorization_response: {allowed_upstream_headers: {patterns: [{exact: x-usher-address}]}}
                  - name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router
  clusters:
    - name: usher
      type: STRICT_DNS
      load_assignment:
        cluster_name: usher
        endpoints: [{lb_endpoints: [{endpoint: {address: {socket_address: {address: "127.0.0.1", port_value: 8080}}}}]}]
    - name: pool
      type: STRICT_DNS
      lb_policy: LEAST_REQUEST
      load_assignment:
        cluster_name: pool
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: "127.0.0.1", port_value: 9001}}}
              - endpoint: {address: {socket_address: {address: "127.0.0.1", port_value: 9002}}}
              - endpoint: {address: {socket_address: {address: "127.0.0.1", port_value: 9003}}}
              - endpoint: {address: {socket_address: {address: "127.0.0.1", port_value: 9004}}}
    - name: server_1
      type: STRICT_DNS
      load_assignment:
        cluster_name: server_1
        endpoints: [{lb_endpoints: [{endpoint: {address: {socket_address: {address: "127.0.0.1", port_value: 9001}}}}]}]
    - name: server_2
      type: STRICT_DNS
      load_assignment:
        cluster_name: server_2
        endpoints: [{lb_endpoints: [{endpoint: {address: {socket_address: {address: "127.0.0.1", port_value: 9002}}}}]}]
    - name: server_3
      type: STRICT_DNS
      load_assignment:
        cluster_name: server_3
        endpoints: [{lb_endpoints: [{endpoint: {address: {socket_address: {address: "127.0.0.1", port_value: 9003}}}}]}]
    - name: server_4
      type: STRICT_DNS
      load_assignment:
        cluster_name: server_4
        endpoints: [{lb_endpoints: [{endpoint: {address: {socket_address: {address: "127.0.0.1", port_value: 9004}}}}]}]
