{{- $systems := .Values.existingConfigMap | default (ternary "" (include "usher.name" .) (empty (include "usher.systems" . | fromJson))) }}
{{- $image := printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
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
          command:
            - sh
            - -c
            - |
              trap 'kill "$usher"; wait "$usher"; exit' TERM
              while :; do
                java -XX:MaxRAMPercentage=40 -XX:+ExitOnOutOfMemoryError -XX:SharedArchiveFile=/opt/usher/usher.jsa -jar /opt/usher/usher.jar "$@" &
                usher=$!
                wait "$usher"
                sleep 1
              done
            - usher
          {{- end }}
          args:
            - --server.address={{ ternary "127.0.0.1" "0.0.0.0" .Values.balancer.enabled }}
            - --usher.udp-address={{ ternary "127.0.0.1" "0.0.0.0" .Values.balancer.enabled }}
            - --management.server.address=0.0.0.0
            - --management.server.port=8081
            # Replicas agree only if every system comes from the ConfigMap.
            - --usher.read-only=true
            {{- if $systems }}
            - --usher.systems-dir=/systems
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
            - {name: http, containerPort: 8080}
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
          securityContext: {{- include "usher.containerSecurity" . | nindent 12 }}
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
