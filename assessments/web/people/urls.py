from django.urls import path

from . import views

urlpatterns = [
    path("sign-in/", views.sign_in, name="sign-in"),
    path("sign-out/", views.sign_out, name="sign-out"),
    path("password/forgotten/", views.forgotten_password, name="forgotten-password"),
    path("password/set/<uidb64>/<token>/", views.SetPassword.as_view(), name="set-password"),
    path("password/change/", views.ChangePassword.as_view(), name="change-password"),
    path("first-administrator/<token>/", views.first_administrator, name="first-administrator"),
    path("profile/", views.profile, name="profile"),
    path("profile/tokens/", views.tokens, name="tokens"),
    path("profile/tokens/<id:token_id>/revoke/", views.revoke_token, name="revoke-token"),
    path("people/", views.everyone, name="people"),
    path("people/invite/", views.person, name="invite"),
    path("people/<id:person_id>/", views.person, name="person"),
    path("people/<id:person_id>/link/", views.password_link, name="password-link"),
]
