apiVersion: v1
kind: Service
metadata: {{- include "usher.metadata" . | nindent 2 }}
spec:
  type: {{ .Values.service.type }}
  selector: {{- include "usher.selector" . | nindent 4 }}
  ports: [{name: http, port: {{ .Values.service.port }}, targetPort: http}]
{{- if include "usher.servesApi" . }}
---
# Proxies send picks over TCP and completions over UDP, to one address. Its ports never change, since Helm 3 and
# kubectl apply drop one of two ports with the same number when they patch a Service.
apiVersion: v1
kind: Service
metadata:
  name: {{ include "usher.name" . }}-tracking
  labels: {{- include "usher.labels" . | nindent 4 }}
spec:
  selector: {{- include "usher.selector" . | nindent 4 }}
  ports:
    - {name: http, protocol: TCP, port: 8080, targetPort: 8080}
    - {name: completions, protocol: UDP, port: 8080, targetPort: 8080}
{{- end }}
