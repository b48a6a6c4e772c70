{{- $systems := include "usher.systems" . | fromJson }}
{{- if and $systems (not .Values.existingConfigMap) }}
apiVersion: v1
kind: ConfigMap
metadata: {{- include "usher.metadata" . | nindent 2 }}
data:
  {{- range $name, $system := $systems }}
  {{ printf "%s.json" $name | quote }}: {{ toJson $system | quote }}
  {{- end }}
{{- end }}
{{- if .Values.balancer.enabled }}
---
# Where there is a token, the files may have been printed with it, so they are kept as a Secret.
apiVersion: v1
kind: {{ ternary "ConfigMap" "Secret" (empty .Values.token.secret) }}
metadata:
  name: {{ include "usher.name" . }}-balancer
  labels: {{- include "usher.labels" . | nindent 4 }}
{{ ternary "data" "stringData" (empty .Values.token.secret) }}: {{ include "usher.balancerFiles" . }}
{{- end }}
