from django.urls import path

from . import authenticator, organisations, provider, signing_in, views

urlpatterns = [
    # unsaved.js knows that a session has ended by a redirect to anything under sign-in/.
    path("sign-in/", signing_in.SignIn.as_view(), name="sign-in"),
    path("sign-in/provider/", provider.start, name="provider-sign-in"),
    path("sign-in/provider/callback/", provider.callback, name="provider-callback"),
    path("sign-in/code/", authenticator.enter_code, name="enter-code"),
    path("sign-in/authenticator/", authenticator.add, name="add-authenticator"),
    path("sign-out/", signing_in.sign_out, name="sign-out"),
    path("unsaved/<slug:key>/", signing_in.kept_form, name="kept-form"),
    path("password/forgotten/", signing_in.forgotten_password, name="forgotten-password"),
    path("password/set/<uidb64>/<token>/", signing_in.SetPassword.as_view(), name="set-password"),
    path("password/change/", signing_in.change_password, name="change-password"),
    path("first-administrator/<token>/", signing_in.first_administrator, name="first-administrator"),
    path("profile/", views.profile, name="profile"),
    path("profile/email/", views.answer_email, name="answer-email"),
    path("profile/notices/", signing_in.dismiss_notices, name="dismiss-notices"),
    path("profile/second-factor/", authenticator.manage, name="second-factor"),
    path("profile/tokens/", views.tokens, name="tokens"),
    path("profile/tokens/<id:token_id>/revoke/", views.revoke_own_token, name="revoke-token"),
    path("people/", views.everyone, name="people"),
    path("people/invite/", views.invite, name="invite"),
    path("people/<id:person_id>/", views.person, name="person"),
    path("people/<id:person_id>/link/", views.password_link, name="password-link"),
    path("people/<id:person_id>/second-factor/reset/", views.reset_second_factor, name="reset-second-factor"),
    path("people/<id:person_id>/tokens/<id:token_id>/revoke/", views.revoke_their_token, name="revoke-their-token"),
    path("organisations/", organisations.listed, name="organisations"),
    path("organisations/<id:organisation_id>/", organisations.rename, name="rename-organisation"),
    path("organisations/<id:organisation_id>/merge/", organisations.merge, name="merge-organisation"),
]
