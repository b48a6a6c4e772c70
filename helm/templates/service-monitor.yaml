{{- if .Values.serviceMonitor.enabled }}
# A Service of its own, so that a public one never exposes the metrics.
apiVersion: v1
kind: Service
metadata:
  name: {{ include "usher.name" . }}-metrics
  labels: {{- include "usher.labels" . | nindent 4 }}
spec:
  clusterIP: None
  selector: {{- include "usher.selector" . | nindent 4 }}
  ports: [{name: management, port: 8081, targetPort: management}]
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "usher.name" . }}
  labels: {{- merge (dict) .Values.serviceMonitor.labels (include "usher.labels" . | fromYaml) | toYaml | nindent 4 }}
spec:
  selector:
    matchLabels: {{- include "usher.selector" . | nindent 6 }}
  endpoints:
    - {port: management, path: /actuator/prometheus, interval: {{ quote .Values.serviceMonitor.interval }}}
{{- end }}
