# One CronJob a bot. The Secret holds DATABASE_URL, GEMINI_API_KEY, BLUESKY_HANDLE and BLUESKY_APP_PASSWORD:
#   kubectl create secret generic skydesk-world --from-env-file=.env
apiVersion: batch/v1
kind: CronJob
metadata:
  name: skydesk-world
spec:
  # Give each bot of a fleet its own minutes, so that they do not all start together.
  schedule: "7,37 * * * *"
  concurrencyPolicy: Forbid
  startingDeadlineSeconds: 600
  jobTemplate:
    spec:
      # The next cycle is the retry.
      backoffLimit: 0
      activeDeadlineSeconds: 720
      template:
        spec:
          restartPolicy: Never
          automountServiceAccountToken: false
          # A Service named skydesk would otherwise set SKYDESK_PORT and others, which Skydesk refuses.
          enableServiceLinks: false
          securityContext:
            runAsNonRoot: true
            fsGroup: 1000
            seccompProfile: { type: RuntimeDefault }
          containers:
            - name: skydesk
              # Build the Dockerfile and push it to your own registry.
              image: registry.example/skydesk:1.0.0
              args: [run]
              env:
                - { name: SKYDESK_BOT, value: world }
              envFrom:
                - secretRef: { name: skydesk-world }
              resources:
                requests: { cpu: 250m, memory: 400Mi }
                limits: { memory: 1Gi }
              securityContext:
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities: { drop: [ALL] }
              volumeMounts:
                - { name: config, mountPath: /config, readOnly: true }
                - { name: scratch, mountPath: /state, subPath: state }
                - { name: scratch, mountPath: /tmp, subPath: tmp }
                - { name: scratch, mountPath: /home/node, subPath: home }
          volumes:
            # skydesk.yaml, a feed list and prompt files, side by side (`promptsDir: .`).
            - name: config
              configMap: { name: skydesk-world, optional: true }
            - name: scratch
              emptyDir: {}
