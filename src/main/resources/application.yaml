server:
  address: 127.0.0.1
  shutdown: graceful
  # Room for the longest URL that a proxy passes on, beside its headers.
  max-http-request-header-size: 16KB
  # Whether a caller is on loopback must never rest on a header.
  forward-headers-strategy: none
  tomcat:
    max-keep-alive-requests: -1
    # Each held job keeps a connection, and a burst of them opens many at once.
    max-connections: 60000
    accept-count: 4096
    # A client's own path may follow pick, and browsers send these characters as they are.
    relaxed-path-chars: &unescaped ['"', '<', '>', '[', ']', '^', '`', '{', '|', '}']
    relaxed-query-chars: *unescaped
    # A client that is still sending would otherwise see a reset, and not the refusal.
    max-swallow-size: 256MB

spring:
  application.name: usher
  main.banner-mode: "off"
  # These would consume a body that curl sends with its default content type.
  mvc.formcontent.filter.enabled: false
  servlet.multipart.enabled: false

# Tomcat would log the target or the header of a malformed request, which may hold a user's secret.
logging.level.org.apache.coyote.http11: warn

management:
  endpoints.web.exposure.include: health, info, prometheus
  endpoint.health:
    probes.enabled: true
    group.liveness.include: livenessState, relaysRun
    group.readiness.include: readinessState, relaysServe
  # Timing every HTTP request costs more than a decision does. usher_decision_seconds times those.
  observations.enable.http.server.requests: false

springdoc:
  api-docs.enabled: true
  default-produces-media-type: application/json
  model-converters.polymorphic-converter.enabled: false
  swagger-ui:
    enabled: true
    disable-swagger-default-url: true
