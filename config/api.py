"""The routes under /api/v1/."""

from django.urls import path, re_path
from rest_framework.routers import SimpleRouter

from banking.api import BankFileViewSet, BankLineViewSet
from claims.api.annulments import AnnullableDeclarationViewSet
from claims.api.routes import router as claims_router
from common.api.docs import DocsView, SchemaView
from common.api.errors import unknown_route
from ledger.api import AccountViewSet, EntryViewSet
from parcels.api import RecintoViewSet
from policies.api.charges import ChargeViewSet
from policies.api.debits import DebitBatchViewSet
from policies.api.goods import InstallationViewSet, InsuredParcelViewSet
from policies.api.parties import CollectiveViewSet, HolderViewSet
from tariffs.api import PlanVersionViewSet, PlanViewSet, TariffRowViewSet

router = SimpleRouter()
router.register("holders", HolderViewSet)
router.register("collectives", CollectiveViewSet)
router.register("declarations", AnnullableDeclarationViewSet)
router.register("parcels", InsuredParcelViewSet)
router.register("installations", InstallationViewSet)
router.register("bank-files", BankFileViewSet)
router.register("bank-lines", BankLineViewSet)
router.register("ledger-accounts", AccountViewSet)
router.register("ledger-entries", EntryViewSet)
router.register("charges", ChargeViewSet)
router.register("debit-batches", DebitBatchViewSet)
router.register("recintos", RecintoViewSet)
router.register("plans", PlanViewSet)
router.register("plan-versions", PlanVersionViewSet)
router.register("tariff-rows", TariffRowViewSet)

app_name = "api"
urlpatterns = [
    path("schema/", SchemaView.as_view(), name="schema"),
    path("docs/", DocsView.as_view(), name="docs"),
    *router.urls,
    *claims_router.urls,
    re_path("", unknown_route),
]
