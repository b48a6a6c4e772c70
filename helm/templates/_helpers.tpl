{{- define "usher.name" -}}
{{- ternary .Release.Name (printf "%s-usher" .Release.Name) (contains "usher" .Release.Name) | trunc 54 | trimSuffix "-" -}}
{{- end -}}

{{- define "usher.selector" -}}
app.kubernetes.io/name: usher
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "usher.labels" -}}
{{ include "usher.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end -}}

{{- define "usher.metadata" -}}
name: {{ include "usher.name" . }}
labels: {{- include "usher.labels" . | nindent 2 }}
{{- end -}}

{{- define "usher.containerSecurity" -}}
allowPrivilegeEscalation: false
readOnlyRootFilesystem: true
capabilities: {drop: [ALL]}
{{- end -}}

{{/* Not empty if the Service leads to Usher's API, and so neither to a balancer nor to a relay. */}}
{{- define "usher.servesApi" -}}
{{- if not (or .Values.balancer.enabled (.Values.relay).enabled) }}true{{ end -}}
{{- end -}}

{{/* The systems as JSON, with discovery put into the one that it names. */}}
{{- define "usher.systems" -}}
{{- $systems := deepCopy .Values.systems -}}
{{- with .Values.discovery -}}
{{- if .dns -}}
{{- if $.Values.existingConfigMap }}{{ fail "discovery cannot change existingConfigMap: put discover in the system's file" }}{{ end -}}
{{- $system := get $systems .system | default (dict "learn" true "hold" true) -}}
{{- $_ := set $system "discover" (merge (ternary (dict "dns" .dns) (dict "dns" .dns "port" .port) (empty .port)) (get $system "discover" | default dict)) -}}
{{- $_ := set $systems .system $system -}}
{{- end -}}
{{- end -}}
{{- toJson $systems -}}
{{- end -}}

{{/* The balancer's files as JSON, by name. */}}
{{- define "usher.balancerFiles" -}}
{{- $files := deepCopy .Values.balancer.files -}}
{{- if or .Values.balancer.config (empty $files) -}}
{{- $_ := set $files "config" (required "balancer.config is needed: pass what `usher config` prints, with --set-file" .Values.balancer.config) -}}
{{- end -}}
{{- toJson $files -}}
{{- end -}}
