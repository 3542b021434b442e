# Gives the coordinator's pod the name that workers dial, ema-coordinator-0.ema-coordinator.
apiVersion: v1
kind: Service
metadata:
  name: ema-coordinator
  labels: { app.kubernetes.io/name: ema }
spec:
  clusterIP: None
  # A coordinator that is handing over is not ready, and must keep its name.
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: ema, app.kubernetes.io/component: coordinator }
  ports:
    - { name: nodes, port: 7400, targetPort: nodes }
---
# The HTTP API and the dashboard.
apiVersion: v1
kind: Service
metadata:
  name: ema
  labels: { app.kubernetes.io/name: ema }
spec:
  selector: { app.kubernetes.io/name: ema, app.kubernetes.io/component: coordinator }
  ports:
    - { name: https, port: 8400, targetPort: https }
