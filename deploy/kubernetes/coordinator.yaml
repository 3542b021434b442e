# Directs the runs, keeps them in a SQLite file on its volume, and evaluates points as a worker does.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: ema-coordinator
  labels: { app.kubernetes.io/name: ema }
spec:
  # A second one would have a store of its own. Scale the workers instead.
  replicas: 1
  serviceName: ema-coordinator
  # By default, a pod that never became ready, as with a wrong image, would not be replaced by a corrected one.
  podManagementPolicy: Parallel
  selector:
    matchLabels: { app.kubernetes.io/name: ema, app.kubernetes.io/component: coordinator }
  volumeClaimTemplates:
    - metadata:
        name: store
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 10Gi }
  template:
    metadata:
      labels: { app.kubernetes.io/name: ema, app.kubernetes.io/component: coordinator }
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
            - --host=ema-coordinator-0.ema-coordinator
            # kubectl port-forward connects to the pod's loopback address.
            - --bind=0.0.0.0
            - --store=/store/runs.db
            - --port=7400
            - --http=8400
            - --threads=$(CPUS)
          env:
            - { name: EMA_CREDENTIALS, value: /credentials }
            - { name: HOME, value: /tmp }
            # The request below, rounded up. Without a limit, a node would count every core of its machine.
            - name: CPUS
              valueFrom: { resourceFieldRef: { resource: requests.cpu, divisor: "1" } }
          resources:
            requests: { cpu: "1", memory: 2Gi }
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
            - { name: store, mountPath: /store }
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
