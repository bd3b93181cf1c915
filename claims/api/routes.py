from rest_framework.routers import SimpleRouter

from claims.api.adjusters import AdjusterViewSet
from claims.api.claims import ClaimViewSet
from claims.api.disputes import DisputeViewSet
from claims.api.doubts import DoubtViewSet
from claims.api.inspections import InspectionViewSet
from claims.api.kept_actas import KeptActaViewSet
from claims.api.payments import PaymentBatchViewSet
from claims.api.runs import SeasonRunViewSet
from claims.api.settlements import SettlementViewSet
from claims.api.simulations import SimulationViewSet
from claims.api.stage_dates import StageDateViewSet
from claims.api.transfers import TransferViewSet

router = SimpleRouter()
router.register("claims", ClaimViewSet)
router.register("adjusters", AdjusterViewSet, "adjuster")
router.register("disputes", DisputeViewSet)
router.register("inspections", InspectionViewSet)
router.register("kept-actas", KeptActaViewSet)
router.register("settlements", SettlementViewSet)
router.register("doubts", DoubtViewSet)
router.register("stage-dates", StageDateViewSet, "stagedate")
router.register("payment-batches", PaymentBatchViewSet)
router.register("transfers", TransferViewSet)
router.register("season-runs", SeasonRunViewSet)
router.register("simulations", SimulationViewSet, "simulation")
