apiVersion: v1
kind: Service
metadata:
  name: docscope
spec:
  selector: {app: docscope}
  ports:
    - {name: http, port: 8080, targetPort: http}
