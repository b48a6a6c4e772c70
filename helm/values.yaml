# Build the image from the Dockerfile, and push it where your cluster can pull it.
image:
  repository: usher
  tag: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

replicas: 2

# System definitions by name. They go into a ConfigMap, and reload without a restart.
# With none here and no existingConfigMap, the bundled examples are served.
systems: {}
existingConfigMap: ""

# A Secret that holds the token. Without one, any caller may read the systems and ask for stateless decisions.
token:
  secret: ""
  key: token

# Replicas that share a Redis see each other's tracked jobs. A URL with a password belongs in a Secret.
redis:
  url: ""
  secret: ""
  key: url

# Has a system's servers follow a DNS name, such as a headless Service's. Leave port at 0 for SRV records.
# If systems has no entry of that name, the system learns and holds.
discovery:
  system: web
  dns: ""
  port: 0
  # HOST:PORT, in place of the cluster's own DNS server.
  dnsServer: ""

javaOptions: -Xmx128m
resources:
  requests: {cpu: 500m, memory: 384Mi}
  limits: {memory: 512Mi}

service:
  type: ClusterIP
  port: 8080

autoscaling:
  enabled: false
  minReplicas: 2
  maxReplicas: 10
  cpuPercent: 60

disruptionBudget:
  enabled: true
  maxUnavailable: 1

serviceMonitor:
  enabled: false
  interval: 15s
  labels: {}

# Runs relays between your ingress and your servers. The Service then leads to the relays, and Usher's API stays on loopback.
# They serve the system that discovery.system names. With more than one replica, give them a Redis.
relay:
  enabled: false
  # http, fastcgi or uwsgi
  protocol: http
  keepAlive: false
  # Set this to false if clients reach the Service with no ingress between.
  behindProxy: true

# Runs Usher as the sidecar of this balancer. The Service then leads to the balancer, and Usher stays on loopback.
# Without redis, each pod sees only the jobs that its own balancer sent.
balancer:
  enabled: false
  image: nginx:1.27
  command: [nginx, -p, /tmp, -c, /etc/balancer/config]
  port: 8000
  # What `usher config` prints: --set-file balancer.config=nginx.conf
  config: ""
  # Further files for /etc/balancer: --set-file 'balancer.files.usher\.lua=usher.lua'
  # Print them with --token __TOKEN__, and the pod puts the token from the Secret in its place.
  files: {}
  resources:
    requests: {cpu: 100m, memory: 64Mi}
    limits: {memory: 256Mi}

podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}
