from django.db import models


class Tag(models.Model):
    pass


class Order(models.Model):
    id = models.AutoField(primary_key=True)
    code = models.TextField(unique=True)
    note = models.TextField(default="new")
    tags = models.ManyToManyField(Tag)


class Line(models.Model):
    order = models.ForeignKey(Order, models.CASCADE)
