# Adds --allow-code to the workers, and to the coordinator, which otherwise refuses to take a program.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

patches:
  - target: { kind: Deployment|StatefulSet, name: ema-.* }
    patch: |
      - op: add
        path: /spec/template/spec/containers/0/args/-
        value: --allow-code
