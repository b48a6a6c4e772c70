# Envoy in front of the system "<<name>>".
# UNTRIED: written from Envoy's documentation, and never run. Check it with: envoy --mode validate -c envoy.yaml
static_resources:
  listeners:
    - address: <<listen>>
      filter_chains:
        - filters:
            - name: envoy.filters.network.http_connection_manager
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: web
                use_remote_address: true # An outside client's x-request-id is then replaced.
                upgrade_configs: [{upgrade_type: websocket}]
                route_config:
                  virtual_hosts:
                    - name: web
                      domains: ["*"]
                      # Only a request that reached no server is tried again, on the next priority.
                      retry_policy:
                        retry_on: connect-failure
                        num_retries: <<retries>>
                        retry_priority:
                          name: envoy.retry_priorities.previous_priorities
                          typed_config:
                            "@type": type.googleapis.com/envoy.extensions.retry.priority.previous_priorities.v3.PreviousPrioritiesConfig
                            update_frequency: 1
                      # The time of arrival, unless a proxy in front has set it.
                      request_headers_to_add:
                        - header: {key: x-request-start, value: "t=%START_TIME(%s.%3f)%"}
                          append_action: ADD_IF_ABSENT
                      request_headers_to_remove: [x-usher-address, x-job-class, x-job-method, x-job-size]
                      routes:
<<#servers>>
                        - match: {prefix: /, headers: [{name: x-usher-address, string_match: {exact: "<<key>>"}}]}
                          route: {cluster: server_<<n>>, timeout: 0s}
<</servers>>
                        - {match: {prefix: /}, route: {cluster: pool, timeout: 0s}}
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
                            local path = handle:headers():get(":path") or "/"
                            handle:streamInfo():dynamicMetadata():set("usher", "path", path)
                            handle:headers():replace("x-job-class", (path:sub(1, 200):gsub("[^!-~]", "_")))
                            handle:headers():replace("x-job-method", handle:headers():get(":method"))
<<#learn>>
                            handle:headers():replace("x-job-size", handle:headers():get("content-length") or "-")
<</learn>>
<<^learn>>
                            handle:headers():remove("x-job-size")
<</learn>>
                            -- Envoy would pass on to the client the 400 that an odd or very long path gets.
                            handle:headers():replace(":path", "/")
                          end
                          function envoy_on_response(handle)
                            local job = handle:streamInfo():dynamicMetadata():get("usher")
                            if not job then return end
                            local status = tonumber(handle:headers():get(":status"))
                            handle:httpCall("usher", {
                              [":method"] = "POST", [":path"] = "/v1/systems/<<name>>/completions",
                              [":authority"] = "localhost", ["x-usher-token"] = "<<token>>",
                            }, '{"id":"' .. job.id .. '","status":' .. status .. '}', 1000, true)
                          end
                  - name: envoy.filters.http.ext_authz
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz
                      failure_mode_allow: true
                      clear_route_cache: true
                      allowed_headers: {patterns: [{exact: x-request-id}, {exact: x-job-class}, {exact: x-job-method}, {exact: x-job-size}]}
                      http_service:
                        server_uri: {uri: "http://<<usher>>", cluster: usher, timeout: 0.01s}
                        path_prefix: /v1/systems/<<name>>/pick
<<#hasToken>>
                        authorization_request: {headers_to_add: [{key: x-usher-token, value: "<<token>>"}]}
<</hasToken>>
                        authorization_response: {allowed_upstream_headers: {patterns: [{exact: x-usher-address}]}}
                  # Puts the client's path back.
                  - name: usher.restore_path
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.lua.v3.Lua
                      default_source_code:
                        inline_string: |
                          function envoy_on_request(handle)
                            handle:headers():replace(":path", handle:streamInfo():dynamicMetadata():get("usher").path)
                          end
                  - name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router
  clusters:
    - name: usher
      type: STRICT_DNS
      load_assignment:
        cluster_name: usher
        endpoints: [{lb_endpoints: [{endpoint: {address: <<usherEndpoint>>}}]}]
    - name: pool
      type: <<clusterType>>
      # By default Envoy allows only three retries at once, and 1,024 requests.
      circuit_breakers: &unlimited
        thresholds: [{max_retries: 100000, max_connections: 100000, max_pending_requests: 100000, max_requests: 100000}]
      lb_policy: LEAST_REQUEST
<<^keepAlive>>
      # Each request gets a connection of its own, since an idle one ties up a thread in servers such as Puma.
      typed_extension_protocol_options: &no_keep_alive
        envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
          "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
          common_http_protocol_options: {max_requests_per_connection: 1}
          explicit_http_config: {http_protocol_options: {}}
<</keepAlive>>
      load_assignment:
        cluster_name: pool
        endpoints:
          - lb_endpoints:
<<#servers>>
              - endpoint: {address: <<address>>}
<</servers>>
<<#servers>>
    - name: server_<<n>>
      type: <<clusterType>>
      circuit_breakers: *unlimited
<<^keepAlive>>
      typed_extension_protocol_options: *no_keep_alive
<</keepAlive>>
      load_assignment:
        cluster_name: server_<<n>>
        endpoints:
          - lb_endpoints: [{endpoint: {address: <<address>>}}]
<<#backups>>
          - priority: <<-index>>
            lb_endpoints: [{endpoint: {address: <<address>>}}]
<</backups>>
<</servers>>
