# The system of docker-compose.yml. Its servers are the containers of the service named backend.
learn: true
hold: true
discover: {dns: backend, port: 9000}
