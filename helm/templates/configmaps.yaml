{{- if and .Values.systems (not .Values.existingConfigMap) }}
apiVersion: v1
kind: ConfigMap
metadata: {{- include "usher.metadata" . | nindent 2 }}
data:
  {{- range $name, $system := .Values.systems }}
  {{ printf "%s.json" $name | quote }}: {{ toJson $system | quote }}
  {{- end }}
{{- end }}
{{- if .Values.balancer.enabled }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "usher.name" . }}-balancer
  labels: {{- include "usher.labels" . | nindent 4 }}
data:
  config: {{ required "balancer.config is needed: pass what `usher config` prints, with --set-file" .Values.balancer.config | quote }}
{{- end }}
