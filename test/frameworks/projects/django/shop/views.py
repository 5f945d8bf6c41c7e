from django.http import HttpResponse


def index(request):
    return HttpResponse("first answer")
