# Workers keep nothing, so any of them may be evicted at any time. Their number is in kustomization.yaml.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: ema-worker
  labels: { app.kubernetes.io/name: ema }
spec:
  # Nodes of different builds refuse each other, so a rolling update would gain nothing.
  strategy: { type: Recreate }
  selector:
    matchLabels: { app.kubernetes.io/name: ema, app.kubernetes.io/component: worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: ema, app.kubernetes.io/component: worker }
      annotations:
        # The autoscaler otherwise spares a pod that has an emptyDir.
        cluster-autoscaler.kubernetes.io/safe-to-evict: "true"
    spec:
      # A node waits up to 10 s for its islands to move, and up to 8 s to leave.
      terminationGracePeriodSeconds: 30
      # The pod's first process then collects the orphans of a simulator.
      shareProcessNamespace: true
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: ema
          image: clusterema
          args:
            - node
            - --host=$(POD_IP)
            - --join=ema-coordinator-0.ema-coordinator:7400
            - --port=7400
            - --http=8400
            - --threads=$(CPUS)
          env:
            - { name: EMA_CREDENTIALS, value: /credentials }
            - { name: HOME, value: /tmp }
            # The request below, rounded up. Without a limit, a node would count every core of its machine.
            - name: CPUS
              valueFrom: { resourceFieldRef: { resource: requests.cpu, divisor: "1" } }
            - name: POD_IP
              valueFrom: { fieldRef: { fieldPath: status.podIP } }
          resources:
            requests: { cpu: "2", memory: 2Gi }
            limits: { memory: 2Gi }
          ports:
            - { name: nodes, containerPort: 7400 }
            - { name: https, containerPort: 8400 }
          readinessProbe:
            httpGet: { scheme: HTTPS, port: https, path: /health }
            periodSeconds: 5
            timeoutSeconds: 5
          # Not /health, which fails while a node waits for its cluster. A restart would not help then.
          livenessProbe:
            httpGet: { scheme: HTTPS, port: https, path: / }
            periodSeconds: 20
            timeoutSeconds: 10
            failureThreshold: 6
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: credentials, mountPath: /credentials, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: credentials
          secret:
            secretName: ema-credentials
            defaultMode: 288 # 0440: the files belong to root, and to the group fsGroup.
            items:
              - { key: ca.pem, path: ca.pem }
              - { key: node.pem, path: node.pem }
              - { key: node.key, path: node.key }
              - { key: token, path: token }
        - name: tmp
          emptyDir: {}
