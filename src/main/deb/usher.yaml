# The settings of the service. After a change, run: systemctl restart usher

# Where the API and the console are. They need the token in /etc/usher/token, unless usher.token is set here.
# For a link to the console, run: sudo usher console
server:
  address: 127.0.0.1
  port: 8080

usher:
  # Files in this directory define systems, and are read again when they change.
  systems-dir: /etc/usher/systems
  data-dir: /var/lib/usher

  # A relay takes a site's requests. Make its address the upstream of your proxy.
  # relays:
  #   web:
  #     listen: 127.0.0.1:8000
  #     servers: [10.0.0.1:9000, 10.0.0.2:9000]
