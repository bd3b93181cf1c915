"""The latest great storm in the Segrià, whose claims are now on the manager's desk."""

from collections.abc import Iterator
from datetime import date

from django.contrib.auth.models import User

from claims.fieldwork.damage_inputs import Method
from office.demo.cast import Cast
from office.demo.clock import Story, days
from office.demo.districts import SEGRIA, VINALOPO, Cover, District, Event
from office.demo.farm import Farm
from office.demo.losses import Loss
from office.demo.payments import approval, closed_account, payday
from office.demo.plans import lower_hail_deductible
from tariffs.rulebook.vocabulary import Risk

# The least and the most damage of a parcel, in percent.
_USUAL, _HARSH, _ON_GRAPES, _JUST_UNDER_THE_MINIMUM = (24, 38), (12, 21), (14, 22), (29, 29)
_FIRST_HAIL_MONTH = 5
# Before mid-April, this year has had no loss that could be appraised already.
_SEASON_LAG = days(105)


class Storm:
    """The hail of 14 June; until that can have been appraised, an earlier hail or the spring frost."""

    def __init__(self, cast: Cast, serials: Iterator[int], today: date) -> None:
        self.cast, self.serials, self.today = cast, serials, today
        self.harvest = (today - _SEASON_LAG).year
        self.day = min(date(self.harvest, 6, 14), today - days(28))
        self.risk = Risk.HAIL if self.day.month >= _FIRST_HAIL_MONTH else Risk.FROST
        self.appraised_on = min(date(self.harvest, 9, 10), today - days(16))

    def stories(self) -> Iterator[Story]:
        cast, is_hail = self.cast, self.risk is Risk.HAIL
        fruit, bunches = (Method.FRUIT, Method.BUNCHES) if is_hail else (Method.TYPED, Method.TYPED)
        yield self._approved(self._loss(cast.adjuster, method=fruit), days_ago=12)
        yield self._returned(self._loss(cast.colleague))
        yield self._corrected(self._loss(cast.adjuster))
        yield payday(cast, self._ago(9))
        yield self._approved(self._loss(cast.colleague), days_ago=2)
        grapes = self._loss(cast.adjuster, _ON_GRAPES, district=VINALOPO, method=bunches)
        yield self._approved(grapes, days_ago=2)
        yield self._appraised(self._loss(cast.adjuster, method=fruit, has_hail_net=is_hail))
        yield self._appraised(self._loss(cast.colleague, scale=7))
        yield self._appraised(self._loss(cast.harsh_colleague, _HARSH))
        whole_farm = SEGRIA.covers[-1]
        yield self._appraised(self._loss(cast.harsh_colleague, _JUST_UNDER_THE_MINIMUM, cover=whole_farm))
        yield self._appraised(self._loss(cast.harsh_colleague, _HARSH))
        yield self._disputed(self._loss(cast.harsh_colleague, _HARSH))
        yield self._retyped(self._loss(cast.colleague))
        yield lower_hail_deductible(SEGRIA.plan, self.harvest, self._ago(1), cast)

    def _loss(
        self,
        adjuster: User,
        damage_pct: tuple[int, int] = _USUAL,
        *,
        district: District = SEGRIA,
        cover: Cover | None = None,
        method: Method = Method.TYPED,
        scale: int = 1,
        has_hail_net: bool = False,
    ) -> Loss:
        # Frost settled by farm would have to wait for the harvest.
        usual = district.covers[self.risk is Risk.FROST and district is SEGRIA]
        farm = Farm(self.cast, next(self.serials), district, self.harvest, cover or usual)
        farm.scale, farm.has_hail_net = scale, has_hail_net
        if self.risk is Risk.FROST and damage_pct is not _JUST_UNDER_THE_MINIMUM:
            # Frost pays only on far larger damages than hail.
            damage_pct = (damage_pct[0] + 22, damage_pct[1] + 22)
        return Loss(farm, Event(self.risk, self.day, 100, damage_pct), adjuster, method)

    def _ago(self, count: int) -> date:
        return self.today - days(count)

    def _inspected(self, loss: Loss) -> Story:
        yield from loss.farm.subscribe(date(self.harvest, 1, 8) + days(loss.farm.serial % 20))
        yield from loss.inspect()

    def _appraised(self, loss: Loss) -> Story:
        yield from self._inspected(loss)
        yield from loss.appraise(self.appraised_on + days(loss.farm.serial % 3))

    def _approved(self, loss: Loss, *, days_ago: int) -> Story:
        yield from self._appraised(loss)
        yield from approval(loss.farm, self._ago(days_ago))

    def _returned(self, loss: Loss) -> Story:
        yield from self._approved(loss, days_ago=12)
        yield from closed_account(loss.farm, self._ago(4))

    def _corrected(self, loss: Loss) -> Story:
        yield from self._approved(loss, days_ago=12)
        yield from loss.revise(self._ago(5))

    def _retyped(self, loss: Loss) -> Story:
        yield from self._appraised(loss)
        yield from loss.retype(self._ago(3))

    def _disputed(self, loss: Loss) -> Story:
        yield from self._inspected(loss)
        yield from loss.dispute(min(self._ago(9), date(self.harvest, 10, 25)))
