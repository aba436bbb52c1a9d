## Every page

language = Français
direction = ltr
page-skip = Aller au contenu
page-languages = Langues
page-privacy = Confidentialité
page-accessibility = Accessibilité
form-problem = Un problème est survenu
form-error = Erreur :
form-optional = facultatif
map = Carte
map-zoom-in = Zoom avant
map-zoom-out = Zoom arrière

## Dates and times

date = { $weekday } { $day ->
    [1] 1er
   *[other] { $day }
} { $month }
date-with-year = { $weekday } { $day ->
    [1] 1er
   *[other] { $day }
} { $month } { $year }
time = { $date }, { $hour } h { $minute }
time-span = { $date } à { $hour } h { $minute }
weekday-1 = lundi
weekday-2 = mardi
weekday-3 = mercredi
weekday-4 = jeudi
weekday-5 = vendredi
weekday-6 = samedi
weekday-7 = dimanche
month-1 = janvier
month-2 = février
month-3 = mars
month-4 = avril
month-5 = mai
month-6 = juin
month-7 = juillet
month-8 = août
month-9 = septembre
month-10 = octobre
month-11 = novembre
month-12 = décembre

## A value that breaks a rule, for the caller of an API

fault-required = { $name } est obligatoire.
fault-too-long = { $name } doit compter au plus { $most } { $most ->
    [one] caractère
   *[other] caractères
}.
fault-too-many = { $name } doit compter au plus { $most } { $most ->
    [one] élément
   *[other] éléments
}.
fault-range = { $name } doit être un nombre entre { $least } et { $most }.
fault-invalid = { $name } n’est pas valide.
fault-repeated = { $name } a été envoyé plusieurs fois.

## The same, beside a field of a form

advice-required = Indiquez une réponse
advice-too-long = Utilisez au plus { $most } { $most ->
    [one] caractère
   *[other] caractères
}
advice-too-many = { advice-invalid }
advice-range = Saisissez un nombre entre { $least } et { $most }
advice-invalid = Vérifiez votre saisie, car son format est incorrect

## Open311: the draft API, and the pages of issues

open311-malformed = Les paramètres doivent être un formulaire encodé en UTF-8.
open311-outside-areas = lat et lng sont hors des zones desservies par ce fournisseur.
open311-bad-callback = callback doit être une URL https à une adresse publique.
open311-retired = Ce fournisseur n’accepte pas de signalement sans service.
open311-unauthorized = Une clé d’API valide est nécessaire.
open311-forbidden = Cette clé d’API ne permet pas cette opération.
open311-not-found = Il n’y a rien à cette adresse.
open311-method-not-allowed = Cette méthode n’est pas prise en charge ici.
open311-key-reused = Cette Idempotency-Key a déjà servi pour une autre requête.
open311-too-large = La requête est trop volumineuse.
open311-rate-limited = Trop de requêtes. Réessayez dans une minute.
open311-failed = Une erreur est survenue de notre côté. Réessayez.
open311-issue = Signalement
open311-status = État
open311-tags = Étiquettes
open311-reported-by = Signalé par
open311-position = Position
open311-created = Signalé
open311-issues = Signalements
open311-older = Signalements plus anciens
open311-nothing-found = Aucun résultat.
open311-versions = Versions de l’API
open311-about = À propos de ce service
open311-contact = Contact
open311-area = Zone desservie
stage-open = Ouvert
stage-closed = Clos
stage-reopen = Rouvert
stage-for-triage = En attente d’examen
stage-investigating = À l’étude
stage-planned = Prévu
stage-action-scheduled = Travaux programmés
stage-in-progress = En cours
stage-fixed = Résolu
stage-duplicate = Doublon
stage-no-further-action = Classé sans suite
stage-not-councils-responsibility = Hors de notre compétence
stage-internal-referral = Transmis à une autre équipe
stage-cancelled = Annulé

## Open311: the residents' site

report-intro = Signalez un problème dans la rue ou un lieu public, et suivez son traitement. En cas d’urgence, appelez les secours.
report-report = Signaler un problème
report-reporting-closed = Ce site ne permet pas de signaler un problème. Voir « À propos de ce service » pour nous joindre.
report-search = Rechercher
report-search-label = Rechercher par mot ou par rue
report-search-results = Résultats de la recherche
report-history = Historique
report-comment = Commentaire d’un habitant
report-photo = Photo
report-photo-alt = Photo du problème, jointe au signalement
report-sent = Merci. Votre signalement a été envoyé.
report-sent-hint = Gardez le lien de cette page pour suivre son traitement.
report-sent-held = Nos agents le vérifieront avant de l’afficher sur ce site.
report-sent-private = Il est privé et n’est donc pas affiché sur ce site.
report-reference = Numéro à rappeler si vous nous contactez :
report-what = Quel est le problème ?
report-place = Où se trouve-t-il ?
report-place-hint = Indiquez un point, une adresse ou les deux. Le lieu est public, sauf si le signalement est privé.
report-locate = Utiliser ma position
report-locate-failed = Votre position est introuvable. Utilisez la carte ou indiquez une adresse.
report-use-centre = Utiliser le centre de la carte
report-picked = Point choisi :
report-address = Adresse ou point de repère
report-coordinates = Saisir des coordonnées
report-latitude = Latitude
report-longitude = Longitude
report-next = Continuer
report-change = Modifier le problème ou le lieu
report-nearby = A-t-il déjà été signalé ?
report-nearby-hint = Ces signalements proches sont ouverts. Si le vôtre en fait partie, inutile de le signaler de nouveau.
report-details = Dites-nous en plus
report-description = Décrivez le problème
report-public-hint = Tout le monde pourra le voir.
report-private-hint = Ceci n’est pas montré au public.
report-photo-hint = Tout le monde pourra la voir : évitez les personnes et les plaques d’immatriculation.
report-photo-again = Votre photo n’a pas été conservée. Choisissez-la de nouveau.
report-you = Vos coordonnées
report-you-hint = Seuls les agents les voient, s’ils ont une question à vous poser.
report-first-name = Prénom
report-last-name = Nom
report-email = Adresse électronique
report-phone = Numéro de téléphone
report-send = Envoyer le signalement
report-choose-service = Choisissez le type de problème
report-give-place = Choisissez un point ou saisissez une adresse
report-outside = Choisissez un point dans la zone que nous desservons
report-bad-photo = Choisissez une image JPEG, PNG, GIF ou WebP de 4 Mo et 25 mégapixels au plus, ou 64 pour le JPEG d’un appareil photo

## 811: the excavator's pages

dig-site = État du ticket 811
dig-question = Peut-on creuser ?
dig-intro = Vérifiez que tous les exploitants de réseaux ont répondu à votre ticket 811. Faites-le le jour même, avant de commencer.
dig-call-first = Si vous n’avez pas de ticket, appelez le 811 avant de creuser.
dig-number = Numéro du ticket
dig-number-missing = Saisissez le numéro du ticket
dig-phone = Numéro de téléphone figurant sur le ticket
dig-phone-missing = Saisissez le numéro de téléphone donné au 811
dig-check = Vérifier le ticket
dig-check-another = Vérifier un autre ticket
dig-unknown = Aucun ticket n’a ce numéro et ce téléphone. Vérifiez les deux ou appelez le 811.
dig-failed = Le ticket n’a pas pu être vérifié. Réessayez dans une minute ou appelez le 811.
dig-ticket = Ticket { $number }
dig-clear = Vous pouvez creuser
dig-clear-hint = Tous les exploitants ont répondu. Respectez le marquage et creusez avec précaution à proximité.
dig-stop = Ne creusez pas
dig-checked = Vérifié le { $time }. Les réponses peuvent changer : rechargez la page avant de commencer.
dig-utilities = Exploitants de réseaux
dig-safe = Sans danger
dig-not-safe = Danger
dig-waiting = En attente
dig-code = Code { $code }
dig-no-answer = Pas encore de réponse
dig-late = La réponse définitive est en retard.
dig-dropped = Le centre ne mentionne plus cet exploitant, mais sa réponse compte toujours.
dig-details = Détails
dig-dates = Dates
dig-due = Réponses attendues le
dig-legal = Autorisé à partir du
dig-expires = Expire le

## 811: why a ticket is not clear, and what would change that

obstacle-cancelled = Le ticket est annulé.
obstacle-replaced = Le ticket a été remplacé par le { $number }.
obstacle-expired = Le ticket a expiré.
obstacle-too-old = Le ticket a expiré : il est entré en vigueur il y a plus de { $days } jours.
obstacle-design = C’est un ticket d’étude, qui ne permet pas de creuser.
obstacle-type = Rien n’indique que le type du ticket, { $type }, permette de creuser.
obstacle-test = C’est un ticket d’essai.
obstacle-no-members = Aucun exploitant n’a été prévenu.
obstacle-no-legal-time = Le ticket ne dit pas à partir de quand il est permis de creuser.
obstacle-too-early = Il est interdit de creuser avant le { $time }.
obstacle-held-damage = Le ticket est suspendu : un dommage ou une odeur de gaz a été signalé.
obstacle-held-unreadable = Le ticket est suspendu : le centre a envoyé une modification illisible.
obstacle-held-repeat = Le ticket est suspendu : le centre a envoyé deux descriptions différentes des travaux.
obstacle-held-unheeded = Le ticket est suspendu : le centre a envoyé un avis resté sans suite.
obstacle-unanswered = { $who } n’a pas donné de réponse définitive.
obstacle-objection = { $who } a répondu { $code }, ce qui ne permet pas de creuser.
remedy-new-ticket = Demandez au centre un ticket pour creuser.
remedy-other-ticket = Vérifiez ce ticket-là à la place de celui-ci.
remedy-renew = Demandez au centre de renouveler le ticket. Tous les exploitants devront répondre à nouveau.
remedy-type = Demandez au centre de changer le type ou d’en préciser le sens.
remedy-notify = Demandez au centre de prévenir les exploitants.
remedy-date = Demandez au centre d’ajouter cette date.
remedy-wait = Attendez jusque-là.
remedy-resend = Le centre doit renvoyer le ticket, ou son personnel doit lever la suspension.
remedy-lift = Le personnel du centre doit lever la suspension.
remedy-answer = L’exploitant doit répondre qu’il est possible de creuser sans danger.
remedy-answer-or-release = L’exploitant doit répondre qu’il n’y a pas de danger, ou le centre doit le libérer.

## Every email and text

notice-no-reply = Ce message a été envoyé automatiquement, et les réponses ne sont pas lues.
notice-unsubscribe = Se désabonner
notice-text-unsubscribe = Désabonnement : { $url }
notice-invitation-title = { $organisation } : confirmez que vous souhaitez recevoir nos messages
notice-invitation = Quelqu’un a indiqué cette adresse sur notre site et nous a demandé d’y envoyer des nouvelles. Si c’est vous, merci de le confirmer.
notice-invitation-ignore = Si ce n’est pas vous, ne faites rien. Nous ne vous enverrons pas de nouvelles.
notice-invitation-link = Confirmer cette adresse
notice-invitation-text = Avez-vous demandé des nouvelles par SMS ? Si oui, confirmez ici. Sinon, ne faites rien.

## The page on which a recipient confirms or unsubscribes

consent-site = Vos messages
consent-ask = Souhaitez-vous recevoir ces messages ?
consent-on = Vous recevez ces messages
consent-off = Vous ne recevez pas ces messages
consent-address = Envoyés à
consent-about = Objet
consent-confirm = Oui, envoyez-moi des messages
consent-restart = Recevoir à nouveau ces messages
consent-stop-this = Arrêter ces messages
consent-stop-all = Arrêter tous les messages de ce service
consent-blocked = Nous ne pouvons pas écrire à cette adresse. Contactez-nous si vous souhaitez que cela change.
consent-still-stop = Si nous vous avons dit que vous pouviez creuser, nous vous préviendrons quand même si cela change.
consent-unknown = Ce lien ne fonctionne pas
consent-unknown-hint = Il a peut-être expiré, ou il est incomplet. Vérifiez que vous avez le lien entier.
consent-failed = Une erreur s’est produite de notre côté. Réessayez dans une minute.
about-issues = Signalement { $id }

## Open311: emails and texts

notice-place = Lieu
notice-issue-received = Nous avons reçu votre signalement { $id }
notice-issue-promise = Merci. Nous vous informerons de chaque mise à jour.
notice-issue-updated = Signalement { $id } : { $status }
notice-issue-problem = Problème
notice-issue-link = Voir le signalement
report-notify = Souhaitez-vous des nouvelles de ce signalement ?
report-notify-hint = Nous envoyons d’abord un seul message, avec un lien pour confirmer.
report-notify-email = Oui, par e-mail
report-notify-text = Oui, par SMS
report-notify-no = Non
report-notify-bad-email = Saisissez une adresse e-mail pour que nous puissions vous écrire
report-notify-bad-phone = Saisissez un numéro de mobile de ce pays pour recevoir nos SMS

## 811: emails and texts, and a ticket as a member reads it

about-tickets = Ticket { $id }
about-pushes = Les tickets de votre réseau
about-members = Les tickets et le relevé quotidien de { $id }
notice-dig-clear = Vous pouvez creuser : ticket { $number }
notice-dig-clear-advice = Tous les réseaux ont répondu. Vérifiez de nouveau le ticket avant de commencer.
notice-dig-stop = Ne creusez pas : ticket { $number }
notice-dig-stop-advice = Si vous avez commencé, arrêtez tout de suite. Ne reprenez que lorsque le ticket l’autorise.
notice-dig-overdue = Ne creusez pas : des réponses au ticket { $number } sont en retard
notice-dig-overdue-advice = Le délai est passé, et tous les réseaux n’ont pas répondu. Appelez le 811 pour les faire relancer.
notice-dig-checked = Situation au { $time }.
notice-push-new = Nouveau ticket { $number }
notice-push-revised = Ticket révisé { $number }
notice-push-emergency = Ticket d’URGENCE { $number }
notice-push-cancelled = Ticket annulé { $number }
notice-push-test = Ticket d’essai { $number }
notice-push-link = Voir la carte et répondre
notice-audit = Tickets de { $member } du { $day }
notice-audit-advice = Comparez ces numéros avec ce que vous avez reçu. Ceux qui manquent sont dans l’espace des membres.
notice-audit-sent = Remis
notice-audit-missed = NON remis
notice-audit-more = Il y en a plus que ce message ne peut en contenir.
notice-audit-link = Voir toute la liste
ticket-marking = Que marquer
ticket-instructions = Consignes
ticket-remarks = Remarques
ticket-white-lined = Délimité en blanc
ticket-site = Chantier
ticket-address = Adresse
ticket-county = Comté
ticket-intersection = Rue la plus proche
ticket-directions = Itinéraire
ticket-work = Travaux
ticket-type = Type de ticket
ticket-work-type = Nature des travaux
ticket-duration = Durée
ticket-done-for = Pour le compte de
ticket-boring = Forage dirigé
ticket-explosives = Explosifs
ticket-road-work = Travaux de voirie
ticket-work-on = Début des travaux
ticket-excavator = Entreprise de travaux
ticket-name = Nom
ticket-other = Autres renseignements
ticket-attachments = Pièces jointes
ticket-geometry = Emprise sur la carte
ticket-facilities = Vos ouvrages
ticket-answer-by = À répondre avant
ticket-reopened = Vous devez répondre de nouveau
ticket-changes = Modifié par la dernière révision
ticket-is-changed = Modifié
ticket-is-new = Ajouté
ticket-was = Avant : { $before }
ticket-yes = Oui
ticket-no = Non
dig-damage = Dommage ou fuite :
dig-agreed = A convenu avec vous de répondre avant { $time }.
dig-photo = Photo de { $who }

## Notes and files on a ticket

notice-dig-noted = À lire avant de creuser : nouvelle note sur le ticket { $number }
notice-dig-noted-advice = Un exploitant vous a écrit au sujet de ce chantier.
ticket-not-kept = Non conservé ici. Demandez-le au centre.

## Housing repairs: the tenants’ pages and messages

about-repairs = Réparation { $id }
about-hazards = Dossier de danger { $id }
notice-repair-raised = Nous avons votre demande de réparation n° { $id }
notice-repair-booked = Votre visite pour la réparation { $id } est réservée
notice-repair-unbooked = Votre visite pour la réparation { $id } est annulée
notice-repair-missed = Nous n’avons pas pu entrer pour la réparation { $id }
notice-repair-reminder = Rappel : votre visite pour la réparation { $id }
notice-repair-completed = La réparation { $id } est terminée
notice-repair-cancelled = La réparation { $id } est annulée
notice-repair-link = Voir, déplacer ou annuler votre visite
notice-hazard-opened = Le dossier de danger { $id } a été ouvert
notice-hazard-due = Un délai légal approche pour le dossier de danger { $id }
notice-hazard-overdue = Un délai légal est dépassé pour le dossier de danger { $id }
notice-hazard-link = Ouvrir le dossier
tenant-site = Réparations de votre logement
tenant-report = Demander une réparation
tenant-back = Retour
tenant-choose = Choisissez une réponse
tenant-yes = Oui
tenant-no = Non
tenant-danger = Êtes-vous dans l’un de ces cas ?
tenant-danger-hint = En cas d’incendie ou de danger pour une personne, appelez le 999.
tenant-gas = Je sens une odeur de gaz, ou le détecteur de monoxyde de carbone sonne
tenant-supply = Je n’ai pas d’électricité ou pas d’eau
tenant-insecure = Je ne peux pas fermer ou sécuriser mon logement
tenant-other-danger = Autre chose ne peut pas attendre : inondation, fils dénudés, pas de chauffage en hiver
tenant-no-danger = Aucun de ces cas
tenant-ring-now = Appelez le { $phone } maintenant
tenant-emergency = Il faut téléphoner
tenant-gas-advice = Ouvrez portes et fenêtres, et sortez pour appeler. Ne fumez pas, n’allumez aucune flamme et ne touchez à aucun interrupteur.
tenant-ring-advice = Ne le signalez pas ici : personne ne le lirait peut-être à temps.
tenant-postcode = Quel est votre code postal ?
tenant-postcode-bad = Saisissez un code postal complet, par exemple N16 8RE
tenant-postcode-unknown = Nous ne réparons aucun logement à ce code postal. Vérifiez-le ou appelez le { $phone }
tenant-home = Quelle est votre adresse ?
tenant-home-hint = Si elle n’y est pas, appelez le { $phone }.
tenant-advice = Que faire ensuite
tenant-help = Pour de l’aide, appelez le { $phone }.
tenant-details = Parlez-nous du problème
tenant-description = Qu’est-ce qui ne va pas ?
tenant-description-hint = Dites où c’est, depuis quand, et si cela nuit à la santé de quelqu’un.
tenant-description-bad = Décrivez le problème, en 2 000 caractères au plus
tenant-damp = Y a-t-il de l’humidité ou des moisissures ?
tenant-photo = Photo
tenant-photo-hint = Seuls nous et nos prestataires la voyons.
tenant-photo-added = Vous avez ajouté une photo
tenant-photo-again = N’en choisissez une autre que pour remplacer la vôtre.
tenant-photo-remove = La retirer
tenant-contact = Comment vous joindre ?
tenant-name = Votre nom
tenant-name-bad = Saisissez votre nom
tenant-phone-bad = Saisissez un numéro de téléphone, par exemple 07700 900123
tenant-email-bad = Saisissez une adresse électronique complète, ou laissez vide
tenant-notify = Voulez-vous une confirmation et un rappel ?
tenant-slot = Quand pouvons-nous passer ?
tenant-slot-hint = Un adulte doit être présent pendant toute cette période.
tenant-slot-gone = Ce créneau n’est plus libre. Choisissez-en un autre
tenant-no-slot = Aucun. Je réserverai plus tard
tenant-no-times = Aucun créneau n’est libre. Appelez le { $phone }.
tenant-later = Voir d’autres créneaux
tenant-check = Vérifiez vos réponses
tenant-change = Modifier
tenant-send = Envoyer ma demande
tenant-raised = Nous avons reçu votre demande
tenant-now-booked = Votre visite est réservée
tenant-now-unbooked = Votre visite est annulée
tenant-your-repair = Votre réparation
tenant-reference = Le numéro de votre réparation est { $id }
tenant-keep-link = Gardez le lien de cette page pour revenir à votre réparation. Quiconque l’a peut modifier votre visite.
tenant-is-emergency = C’est une urgence. Appelez-nous aussi maintenant, pour que nous le sachions tout de suite :
tenant-triage = Nous examinerons votre demande et vous contacterons pour une visite.
tenant-we-visit = Nous passerons le { $time }.
tenant-no-visit = Aucune visite n’est réservée.
tenant-book = Réserver une visite
tenant-book-this = Réserver ce créneau
tenant-move = Déplacer cette visite
tenant-cancel = Annuler cette visite
tenant-cancel-ask = Voulez-vous annuler cette visite ?
tenant-cancel-hint = Votre demande reste ouverte et vous pourrez réserver une autre visite. Si elle n’est plus utile, appelez le { $phone }.
tenant-cancel-yes = Oui, annuler la visite
tenant-hazard = Ce que vous décrivez peut nuire à votre santé : nous allons enquêter. Si cela s’aggrave, ou pour demander une visite, appelez le { $phone }.
tenant-summary = Résultat de notre enquête { $number } (PDF, en anglais)
tenant-status = État
tenant-open = Ouverte
tenant-booked = Visite réservée
tenant-completed = Terminée
tenant-cancelled = Annulée
tenant-address = Adresse
tenant-problem = Problème
tenant-our-phone = Notre numéro
tenant-unknown = Nous ne pouvons pas afficher cette page
tenant-unknown-advice = Vérifiez le lien. Pour demander une réparation ou vous renseigner, appelez votre bailleur.
tenant-failed = Désolés, cela n’a pas fonctionné
tenant-failed-advice = Attendez une minute, puis rechargez cette page. Vos réponses seront renvoyées. Si c’est urgent, appelez votre bailleur.
tenant-too-large = La photo est trop lourde. Revenez en arrière et choisissez-en une de 4 Mo au plus.

## Following, flagging and finding a report

report-team = Pris en charge par
report-expected = Prévu pour le
report-suggestions = Adresses correspondantes
report-did-you-mean = Vouliez-vous dire l’une de ces adresses ?
report-find-service = Chercher dans la liste
report-other-services = Autre chose
map-all = Tous
map-filter = Filtrer
map-in-view = Signalements sur cette carte :
map-newest = Zoomez pour tous les voir. Les plus récents sont affichés :
map-failed = Les signalements n’ont pas pu être chargés. Déplacez la carte pour réessayer.
map-group = Signalements ici :
follow-follow = Suivre ou commenter
follow-affected = Cela me concerne aussi
follow-affected-count = { $count ->
    [one] Cela concerne 1 autre personne.
   *[other] Cela concerne { $count } autres personnes.
}
follow-intro = Nous vous enverrons un lien. Une fois confirmé, nous vous informerons de chaque mise à jour. Aucun compte n’est nécessaire.
follow-contact = Adresse e-mail ou numéro de portable
follow-contact-hint = Le public ne voit pas cette information.
follow-bad-contact = Saisissez une adresse ou un numéro auquel nous pouvons envoyer un lien
follow-send-link = M’envoyer le lien
follow-sent = Consultez vos messages
follow-sent-hint = Ouvrez le lien que nous vous envoyons et appuyez sur le bouton pour confirmer. Les SMS sont envoyés en journée.
follow-sent-earlier = Si vous ne recevez rien, utilisez le lien de notre dernier message.
follow-following = Vous suivez ce signalement.
follow-own-link = Cette page vous est réservée : ne partagez pas son lien.
follow-counted = Vous avez indiqué que cela vous concerne.
follow-uncount = Annuler
follow-comment = Ajoutez un commentaire
follow-comment-hint = Tout le monde peut le voir, mais pas qui l’a écrit.
follow-comment-hint-held = Après vérification, tout le monde pourra le voir, mais pas qui l’a écrit.
follow-comment-shown = Merci. Cela a été ajouté au signalement.
follow-comment-held = Merci. Nos agents le vérifieront avant de l’afficher.
follow-comment-enough = Vous avez atteint la limite pour aujourd’hui. Réessayez demain.
follow-state = Le statut est-il inexact ?
follow-is-fixed = C’est réparé
follow-is-not-fixed = Ce n’est pas réparé
follow-said-fixed = Un habitant indique que c’est réparé
follow-said-not-fixed = Un habitant indique que ce n’est pas réparé
follow-send = Envoyer
follow-messages = Arrêter ou reprendre vos messages
flag-title = Demander une vérification de ce signalement
flag-question = Quel est le problème avec ce signalement, ses photos ou ses commentaires ?
flag-choose = Choisissez le problème
flag-personal-details = Il montre les données personnelles de quelqu’un
flag-offensive = Il est offensant
flag-spam = C’est du spam, ou c’est faux
flag-other = Autre chose
flag-sent = Merci. Nos agents vont l’examiner.
consent-own-page = Voir le signalement ou ajouter un commentaire
notice-issue-followed = Vous suivez le signalement { $id }
notice-issue-merged = Vous suivez désormais le signalement { $id }, qui porte sur le même problème
notice-issue-comment = Ajouter un commentaire ou indiquer si c’est réparé
notice-issue-assigned = Pour votre équipe : signalement { $id }, { $service }
notice-issue-private = Ce signalement est privé : ses détails ne figurent que dans la console.
notice-issue-console = L’ouvrir dans la console

## A city’s figures

figures-title = Nos résultats
figures-intro = Signalements publics des { $weeks } dernières semaines. Les délais et la ponctualité portent sur ceux qui ont été clos pendant cette période.
figures-counting = Les chiffres sont en cours de calcul. Réessayez plus tard.
figures-download = Télécharger en CSV
figures-weeks = Signalements ouverts et clos, par semaine
figures-week = Semaine du
figures-opened = Ouverts
figures-closed = Clos
figures-days = Délai moyen, en jours
figures-on-time = Dans les délais, %
figures-none = Aucun
figures-service = Service
figures-team = Équipe
figures-district = Quartier
figures-by-service = Par service
figures-by-team = Par équipe
figures-by-district = Par quartier
