{{- $systems := .Values.existingConfigMap | default (ternary "" (include "usher.name" .) (empty .Values.systems)) }}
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
      annotations: {{- merge (dict "checksum/balancer" (sha256sum .Values.balancer.config)) .Values.podAnnotations | toYaml | nindent 8 }}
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
      containers:
        - name: usher
          image: {{ printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args:
            - --server.address={{ ternary "127.0.0.1" "0.0.0.0" .Values.balancer.enabled }}
            - --management.server.address=0.0.0.0
            - --management.server.port=8081
            # Replicas agree only if every system comes from the ConfigMap.
            - --usher.read-only=true
            {{- if $systems }}
            - --usher.systems-dir=/systems
            {{- end }}
          env:
            - {name: JAVA_TOOL_OPTIONS, value: {{ .Values.javaOptions | quote }}}
            {{- with .Values.token.secret }}
            - name: USHER_TOKEN
              valueFrom:
                secretKeyRef: {name: {{ quote . }}, key: {{ quote $.Values.token.key }}}
            {{- end }}
          ports:
            {{- if not .Values.balancer.enabled }}
            - {name: http, containerPort: 8080}
            {{- end }}
            - {name: management, containerPort: 8081}
          startupProbe:
            httpGet: {path: /actuator/health/liveness, port: management}
            periodSeconds: 2
            failureThreshold: 90
          livenessProbe:
            httpGet: {path: /actuator/health/liveness, port: management}
            timeoutSeconds: 3
          {{- if not .Values.balancer.enabled }}
          # A sidecar has none: its balancer serves without it, and must stay in the Service.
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
        {{- if $systems }}
        - {name: systems, configMap: {name: {{ quote $systems }}}}
        {{- end }}
        {{- if .Values.balancer.enabled }}
        - {name: balancer, configMap: {name: {{ include "usher.name" . }}-balancer}}
        {{- end }}
