# Envoy in front of the system "<<name>>".
# UNTRIED: written from Envoy's documentation, and never run. Check it with: envoy --mode validate -c envoy.yaml
static_resources:
  listeners:
    - address: {socket_address: {address: "<<listenHost>>", port_value: <<listenPort>>}}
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
<<each>>
                        - match: {prefix: /, headers: [{name: x-usher-address, string_match: {exact: "<<key>>"}}]}
                          route: {cluster: server_<<n>>}
<<end>>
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
                              [":method"] = "POST", [":path"] = "/v1/systems/<<name>>/completions",
                              [":authority"] = "localhost", ["x-usher-token"] = "<<token>>",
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
                        server_uri: {uri: "http://<<usher>>", cluster: usher, timeout: 0.01s}
                        path_prefix: /v1/systems/<<name>>/pick
<<if token>>
                        authorization_request: {headers_to_add: [{key: x-usher-token, value: "<<token>>"}]}
<<end>>
                        authorization_response: {allowed_upstream_headers: {patterns: [{exact: x-usher-address}]}}
                  - name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router
  clusters:
    - name: usher
      type: STRICT_DNS
      load_assignment:
        cluster_name: usher
        endpoints: [{lb_endpoints: [{endpoint: {address: {socket_address: {address: "<<usherHost>>", port_value: <<usherPort>>}}}}]}]
    - name: pool
      type: STRICT_DNS
      lb_policy: LEAST_REQUEST
      load_assignment:
        cluster_name: pool
        endpoints:
          - lb_endpoints:
<<each>>
              - endpoint: {address: {socket_address: {address: "<<host>>", port_value: <<port>>}}}
<<end>>
<<each>>
    - name: server_<<n>>
      type: STRICT_DNS
      load_assignment:
        cluster_name: server_<<n>>
        endpoints: [{lb_endpoints: [{endpoint: {address: {socket_address: {address: "<<host>>", port_value: <<port>>}}}}]}]
<<end>>
