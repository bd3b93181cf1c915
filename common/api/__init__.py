"""The core of the REST API. To add a resource:

    class ClaimSerializer(serializers.ModelSerializer): ...  # common.api.serializers: strict and exact

    class ClaimViewSet(Creates, Updates, Resource):  # common.api.views; Resource lists and retrieves
        queryset = Claim.objects.select_related(...)
        serializer_class = ClaimSerializer
        filterset_fields = ["state"]

        def perform_create(self, serializer):
            serializer.instance = a_service(**serializer.validated_data, by=self.request.user)

        @extend_schema(request=ReasonSerializer)
        @action(detail=True, methods=["post"], requires=["claims.assign_claim"])
        def close(self, request, pk):
            claim = self.locked_object()
            close_claim(claim=claim, by=request.user, **self.validated(ReasonSerializer))
            return self.answer(claim)

Then register it in `config/api.py`. Tokens, the model's permissions, the transaction, `Idempotency-Key`
and the error format come with the base class: let `Refused` and `PermissionDenied` rise.
"""
