apiVersion: v2
name: usher
description: Tells a load balancer which server should take each job, and why.
type: application
version: 0.1.0
appVersion: 0.1.0
