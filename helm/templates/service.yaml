apiVersion: v1
kind: Service
metadata: {{- include "usher.metadata" . | nindent 2 }}
spec:
  type: {{ .Values.service.type }}
  selector: {{- include "usher.selector" . | nindent 4 }}
  ports:
    - {name: http, port: {{ .Values.service.port }}, targetPort: http}
    {{- /* Many clouds refuse a load balancer that has two protocols. */}}
    {{- if and (include "usher.servesApi" .) (ne .Values.service.type "LoadBalancer") }}
    - {name: completions, protocol: UDP, port: {{ .Values.service.port }}, targetPort: 8080}
    {{- end }}
