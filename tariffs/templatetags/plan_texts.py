from django import template
from django.template.defaultfilters import stringfilter

from tariffs.rulebook.texts import citation, plan_text

register = template.Library()
register.filter("citation", stringfilter(citation))
register.filter("plan_text", stringfilter(plan_text))
