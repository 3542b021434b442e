# One coordinator and any number of workers. See docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

images:
  - name: clusterema
    newName: registry.example.org/clusterema
    # Give each build its own tag: nodes of different builds refuse each other.
    newTag: "1"

replicas:
  - name: ema-worker
    count: 2

# With the next line, whoever has the token can run any program in these pods. Problems with a [command] or an [assembly] need it.
# components: [allow-code]

resources:
  - coordinator.yaml
  - services.yaml
  - workers.yaml
