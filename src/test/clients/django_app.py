"""An application on Django. It evaluates each line of its input, and answers with one line.

Its app, shop, is in the working directory.
"""

import io
import os
import sys
from urllib.parse import urlparse
from uuid import uuid4

import django
from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.db.models import Count

url = urlparse(os.environ["DATABASE_URL"])
sys.path.insert(0, os.getcwd())
sys.dont_write_bytecode = True
settings.configure(
    INSTALLED_APPS=["shop"],
    DEFAULT_AUTO_FIELD="django.db.models.AutoField",
    DATABASES={
        "default": {
            "ENGINE": "django.db.backends.postgresql",
            "HOST": url.hostname,
            "PORT": url.port,
            "USER": url.username,
            "NAME": url.path[1:],
        }
    },
)
django.setup()

from shop.models import Line, Order, Tag


def manage(*arguments):
    output = io.StringIO()
    call_command(*arguments, stdout=output)
    return output.getvalue()


def check(what, got, wanted):
    assert got == wanted, f"{what}: got {got!r}, wanted {wanted!r}"


@transaction.atomic
def work():
    order = Order.objects.create(code=uuid4().hex)
    Line.objects.bulk_create([Line(order=order), Line(order=order)])
    order.tags.add(Tag.objects.create())

    copy = Order.objects.get(pk=order.pk)
    copy.pk, copy.code = None, uuid4().hex
    copy.save()
    line = order.line_set.first()
    line.order = copy
    line.save()

    Order.objects.update_or_create(code=order.code, defaults={"note": "upserted"})
    Order.objects.bulk_create([Order(pk=order.pk, code=uuid4().hex)], ignore_conflicts=True)

    counted = Order.objects.annotate(lines=Count("line")).filter(pk__in=[order.pk, copy.pk]).order_by("pk")
    check("annotate", [(one.note, one.lines) for one in counted], [("upserted", 1), ("new", 1)])
    check("join", Line.objects.select_related("order").get(pk=line.pk).order.code, copy.code)
    return "ok"


@transaction.atomic
def save(**options):
    connection.cursor().execute("SET LOCAL lock_timeout = '200ms'")
    Order.objects.get(pk=1).save(**options)
    return "ok"


for request in sys.stdin:
    try:
        answer = eval(request)
    except Exception as error:
        answer = f"{type(error).__name__}: {error}"
    print(" ".join(str(answer).split()), flush=True)
