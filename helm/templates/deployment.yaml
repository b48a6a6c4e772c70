{{- $systems := .Values.existingConfigMap | default (ternary "" (include "usher.name" .) (empty (include "usher.systems" . | fromJson))) }}
{{- $image := printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
{{- $relay := (.Values.relay).enabled }}
{{- $api := ternary "127.0.0.1" "0.0.0.0" (eq (include "usher.servesApi" .) "") }}
{{- if and $relay .Values.balancer.enabled }}{{ fail "relay and balancer are two ways in: enable one" }}{{ end }}
{{- if and $relay (not .Values.existingConfigMap) (not (hasKey (include "usher.systems" . | fromJson) .Values.discovery.system)) }}
{{- fail "relay needs the system that discovery.system names: set discovery.dns and discovery.port to your headless Service" }}
{{- end }}
apiVersion: apps/v1
kind: Deployment
metadata: {{- include "usher.metadata" . | nindent 2 }}
spec:
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ .Values.replicas }}
  {{- end }}
  selector:
    matchLabels: {{- include "usher.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- include "usher.labels" . | nindent 8 }}
      annotations: {{- merge (dict "checksum/balancer" (list .Values.balancer.config .Values.balancer.files | toJson | sha256sum)) .Values.podAnnotations | toYaml | nindent 8 }}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      {{- if $relay }}
      # The pause before the stop, and then 30 s for requests to finish.
      terminationGracePeriodSeconds: 45
      {{- end }}
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      imagePullSecrets: {{ toJson .Values.imagePullSecrets }}
      nodeSelector: {{ toJson .Values.nodeSelector }}
      tolerations: {{ toJson .Values.tolerations }}
      affinity: {{ toJson .Values.affinity }}
      {{- if and .Values.balancer.enabled .Values.token.secret }}
      initContainers:
        - name: token
          image: {{ $image }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          command:
            - sh
            - -ec
            - |
              token=$(printf %s "$USHER_TOKEN" | tr -d '[:space:]')
              for file in /templates/*; do sed "s|__TOKEN__|$token|g" "$file" >"/etc/balancer/${file##*/}"; done
          env:
            - name: USHER_TOKEN
              valueFrom:
                secretKeyRef: {name: {{ quote .Values.token.secret }}, key: {{ quote .Values.token.key }}}
          resources: {{ toJson .Values.balancer.resources }}
          securityContext: {{- include "usher.containerSecurity" . | nindent 12 }}
          volumeMounts:
            - {name: templates, mountPath: /templates, readOnly: true}
            - {name: balancer, mountPath: /etc/balancer}
      {{- end }}
      containers:
        - name: usher
          image: {{ $image }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          {{- if .Values.balancer.enabled }}
          # A pod is unready while any of its containers restarts, and its balancer serves without Usher.
          # So this container has no probes, and starts Usher again by itself.
          # At its memory limit the kernel would kill the loop too, so each of Java's pools has a bound below that.
          command:
            - sh
            - -c
            - |
              trap 'kill "$usher"; wait "$usher"; exit' TERM
              while :; do
                MALLOC_ARENA_MAX=2 java -XX:MaxRAMPercentage=40 -XX:+ExitOnOutOfMemoryError \
                  -XX:MaxMetaspaceSize=128m -XX:ReservedCodeCacheSize=96m -XX:MaxDirectMemorySize=48m \
                  -XX:SharedArchiveFile=/opt/usher/usher.jsa -jar /opt/usher/usher.jar "$@" &
                usher=$!
                wait "$usher"
                sleep 1
              done
            - usher
          {{- end }}
          args:
            - --server.address={{ $api }}
            - --usher.udp-address={{ $api }}
            - --management.server.address=0.0.0.0
            - --management.server.port=8081
            # Replicas agree only if every system comes from the ConfigMap.
            - --usher.read-only=true
            {{- if $systems }}
            - --usher.systems-dir=/systems
            {{- end }}
            {{- if $relay }}
            {{- $setting := printf "--usher.relays[%s]" .Values.discovery.system }}
            - {{ printf "%s.listen=0.0.0.0:8000" $setting | quote }}
            - {{ printf "%s.protocol=%s" $setting (dig "protocol" "http" .Values.relay) | quote }}
            - {{ printf "%s.keep-alive=%t" $setting (dig "keepAlive" false .Values.relay) | quote }}
            - {{ printf "%s.behind-proxy=%t" $setting (dig "behindProxy" true .Values.relay) | quote }}
            {{- end }}
            {{- with .Values.discovery.dnsServer }}
            - {{ printf "--usher.dns-server=%s" . | quote }}
            {{- end }}
          env:
            - {name: JAVA_TOOL_OPTIONS, value: {{ .Values.javaOptions | quote }}}
            {{- with .Values.token.secret }}
            - name: USHER_TOKEN
              valueFrom:
                secretKeyRef: {name: {{ quote . }}, key: {{ quote $.Values.token.key }}}
            {{- end }}
            {{- if .Values.redis.secret }}
            - name: USHER_REDIS
              valueFrom:
                secretKeyRef: {name: {{ quote .Values.redis.secret }}, key: {{ quote .Values.redis.key }}}
            {{- else if .Values.redis.url }}
            - {name: USHER_REDIS, value: {{ quote .Values.redis.url }}}
            {{- end }}
          ports:
            {{- if not .Values.balancer.enabled }}
            - {name: http, containerPort: {{ if $relay }}8000{{ else }}8080{{ end }}}
            {{- end }}
            - {name: management, containerPort: 8081}
          {{- if not .Values.balancer.enabled }}
          startupProbe:
            httpGet: {path: /actuator/health/liveness, port: management}
            periodSeconds: 2
            failureThreshold: 90
          livenessProbe:
            httpGet: {path: /actuator/health/liveness, port: management}
            timeoutSeconds: 3
          readinessProbe:
            httpGet: {path: /actuator/health/readiness, port: management}
            periodSeconds: 2
          {{- end }}
          lifecycle:
            # Lets the Service stop sending requests before the port closes.
            preStop: {exec: {command: [sleep, "5"]}}
          resources: {{ toJson .Values.resources }}
          securityContext: {{- include "usher.containerSecurity" . | nindent 12 }}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            - {name: data, mountPath: /data}
            {{- if $systems }}
            - {name: systems, mountPath: /systems, readOnly: true}
            {{- end }}
        {{- if .Values.balancer.enabled }}
        - name: balancer
          image: {{ quote .Values.balancer.image }}
          command: {{ toJson .Values.balancer.command }}
          ports: [{name: http, containerPort: {{ .Values.balancer.port }}}]
          readinessProbe: {tcpSocket: {port: http}}
          lifecycle:
            preStop: {exec: {command: [sleep, "5"]}}
          resources: {{ toJson .Values.balancer.resources }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            # Caddy's image marks its program with this capability, and the program cannot be run without it.
            capabilities: {drop: [ALL], add: [NET_BIND_SERVICE]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            - {name: balancer, mountPath: /etc/balancer, readOnly: true}
        {{- end }}
      volumes:
        - {name: tmp, emptyDir: {}}
        - {name: data, emptyDir: {}}
        {{- if $systems }}
        - {name: systems, configMap: {name: {{ quote $systems }}}}
        {{- end }}
        {{- if and .Values.balancer.enabled .Values.token.secret }}
        - {name: templates, secret: {secretName: {{ include "usher.name" . }}-balancer}}
        - {name: balancer, emptyDir: {medium: Memory}}
        {{- else if .Values.balancer.enabled }}
        - {name: balancer, configMap: {name: {{ include "usher.name" . }}-balancer}}
        {{- end }}
