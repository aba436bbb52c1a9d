# To add a language, copy this file to one named by its tag, such as pt.ftl, and translate it.
# The syntax is at https://projectfluent.org/fluent/guide/.

## Every page

# The language's name for itself.
language = English
# ltr, or rtl for a language that is written from right to left.
direction = ltr
page-skip = Skip to the content
page-languages = Languages
page-privacy = Privacy
page-accessibility = Accessibility
form-problem = There is a problem
form-error = Error:
form-optional = optional
map = Map
map-zoom-in = Zoom in
map-zoom-out = Zoom out

## Dates and times

date = { $weekday } { $day } { $month }
date-with-year = { $weekday } { $day } { $month } { $year }
# $hour is from 0 to 23. $hour12 is from 1 to 12, and goes with $half, which is "am" or "pm".
time = { $date }, { $hour12 }:{ $minute } { $half }
time-span = { $date } to { $hour12 }:{ $minute } { $half }
weekday-1 = Monday
weekday-2 = Tuesday
weekday-3 = Wednesday
weekday-4 = Thursday
weekday-5 = Friday
weekday-6 = Saturday
weekday-7 = Sunday
month-1 = January
month-2 = February
month-3 = March
month-4 = April
month-5 = May
month-6 = June
month-7 = July
month-8 = August
month-9 = September
month-10 = October
month-11 = November
month-12 = December

## A value that breaks a rule, for the caller of an API

fault-required = { $name } is required.
fault-too-long = { $name } must be at most { $most } { $most ->
    [one] character
   *[other] characters
}.
fault-too-many = { $name } must have at most { $most } { $most ->
    [one] item
   *[other] items
}.
fault-range = { $name } must be a number from { $least } to { $most }.
fault-invalid = { $name } is not valid.
fault-repeated = { $name } was sent more than once.

## The same, beside a field of a form

advice-required = Give an answer
advice-too-long = Use at most { $most } { $most ->
    [one] character
   *[other] characters
}
advice-too-many = { advice-invalid }
advice-range = Enter a number from { $least } to { $most }
advice-invalid = Check what you entered, because it is not in the right form

## Open311: the draft API, and the pages of issues

open311-malformed = The parameters must be a form, encoded as UTF-8.
open311-outside-areas = lat and lng are outside the areas that this provider serves.
open311-bad-callback = callback must be an https URL at a public address.
open311-retired = This provider takes no reports without a service.
open311-unauthorized = A valid API key is required.
open311-forbidden = This API key does not allow that.
open311-not-found = There is nothing at this address.
open311-method-not-allowed = This method is not supported here.
open311-key-reused = This Idempotency-Key was already used for another request.
open311-too-large = The request is too large.
open311-rate-limited = Too many requests. Try again in a minute.
open311-failed = Something went wrong on our side. Try again.
open311-issue = Issue
open311-status = Status
open311-tags = Tags
open311-reported-by = Reported by
open311-position = Position
open311-created = Reported
open311-issues = Reported issues
open311-older = Older issues
open311-nothing-found = Nothing was found.
open311-versions = API versions
open311-about = About this service
open311-contact = Contact
open311-area = Area served
stage-open = Open
stage-closed = Closed
stage-reopen = Reopened
stage-for-triage = Awaiting review
stage-investigating = Being investigated
stage-planned = Planned
stage-action-scheduled = Work scheduled
stage-in-progress = In progress
stage-fixed = Fixed
stage-duplicate = Duplicate
stage-no-further-action = No further action
stage-not-councils-responsibility = Not our responsibility
stage-internal-referral = Passed to another team
stage-cancelled = Cancelled

## Open311: the residents' site

report-intro = Tell us about a problem in a street or public place, and follow what is done about it. In an emergency, call the emergency services.
report-report = Report a problem
report-reporting-closed = Problems cannot be reported on this site. See “About this service” for how to reach us.
report-search = Search
report-search-label = Search by word or street
report-search-results = Search results
report-history = History
report-comment = A resident’s comment
report-photo = Photo
report-photo-alt = The reporter’s photo of the problem
report-sent = Thank you. Your report has been sent.
report-sent-hint = Keep the link to this page to follow what happens.
report-sent-held = Staff will check it before it is shown on this site.
report-sent-private = It is private, so it is not shown on this site.
report-reference = Quote this number if you contact us:
report-what = What is the problem?
report-place = Where is it?
report-place-hint = Give a point, an address or both. The place is public, unless the report is private.
report-locate = Use my location
report-locate-failed = Your location could not be found. Use the map or give an address.
report-use-centre = Use the middle of the map
report-picked = Point chosen:
report-address = Address or nearest landmark
report-coordinates = Enter coordinates
report-latitude = Latitude
report-longitude = Longitude
report-next = Continue
report-change = Change the problem or the place
report-nearby = Has it been reported already?
report-nearby-hint = These are open nearby. If yours is one of them, you do not need to report it again.
report-details = Tell us more
report-description = Describe the problem
report-public-hint = Everyone can see this.
report-private-hint = This is not shown to the public.
report-photo-hint = Everyone can see it, so leave out people and number plates.
report-photo-again = Your photo was not kept. Choose it again.
report-you = Your details
report-you-hint = Only staff see these, in case they need to ask you something.
report-first-name = First name
report-last-name = Last name
report-email = Email address
report-phone = Phone number
report-send = Send the report
report-choose-service = Choose the kind of problem
report-give-place = Choose a point or enter an address
report-outside = Choose a point inside the area that we serve
report-bad-photo = Choose a JPEG, PNG, GIF or WebP picture of at most 4 MB and 25 megapixels, or 64 for a camera’s JPEG

## 811: the excavator's pages

dig-site = 811 ticket status
dig-question = Is it clear to dig?
dig-intro = See whether every utility has answered your 811 ticket. Check on the day, before you start.
dig-call-first = If you have no ticket, call 811 before you dig.
dig-number = Ticket number
dig-number-missing = Enter the ticket number
dig-phone = Phone number on the ticket
dig-phone-missing = Enter the phone number that you gave to 811
dig-check = Check the ticket
dig-check-another = Check another ticket
dig-unknown = No ticket has that number and phone. Check both, or call 811.
dig-failed = The ticket could not be checked just now. Try again in a minute, or call 811.
dig-ticket = Ticket { $number }
dig-clear = Clear to dig
dig-clear-hint = Every utility has answered. Keep to the marks, and dig with care near them.
dig-stop = Do not dig
dig-checked = Checked { $time }. Answers can change, so reload before you start.
dig-utilities = Utilities
dig-safe = Safe
dig-not-safe = Not safe
dig-waiting = Waiting
dig-code = Code { $code }
dig-no-answer = No answer yet
dig-late = A final answer is overdue.
dig-dropped = The centre no longer lists this utility, but its answer still counts.
dig-details = Details
dig-dates = Dates
dig-due = Answers due
dig-legal = Legal from
dig-expires = Expires

## 811: why a ticket is not clear, and what would change that

obstacle-cancelled = The ticket is cancelled.
obstacle-replaced = The ticket has been replaced by { $number }.
obstacle-expired = The ticket has expired.
obstacle-too-old = The ticket has expired: it became legal over { $days } days ago.
obstacle-design = This is a design ticket, which does not allow digging.
obstacle-type = The ticket's type, { $type }, is not known to allow digging.
obstacle-test = This is a test ticket.
obstacle-no-members = No utility has been notified.
obstacle-no-legal-time = The ticket does not say when digging becomes legal.
obstacle-too-early = Digging is not legal before { $time }.
obstacle-held-damage = The ticket is on hold: damage or a smell of gas has been reported.
obstacle-held-unreadable = The ticket is on hold: the centre sent a change that could not be read.
obstacle-held-repeat = The ticket is on hold: the centre has sent two different descriptions of the work.
obstacle-held-unheeded = The ticket is on hold: the centre sent a notice that has not been acted on.
obstacle-unanswered = { $who } has not given a final answer.
obstacle-objection = { $who } has answered { $code }, which does not allow digging.
remedy-new-ticket = Ask the centre for a ticket to dig.
remedy-other-ticket = Check that ticket in place of this one.
remedy-renew = Ask the centre to renew the ticket. Every utility must then answer again.
remedy-type = Ask the centre to change the type, or to set what it means.
remedy-notify = Ask the centre to notify the utilities.
remedy-date = Ask the centre to add that date.
remedy-wait = Wait until then.
remedy-resend = The centre must send the ticket afresh, or its staff must lift the hold.
remedy-lift = The centre's staff must lift the hold.
remedy-answer = The utility must answer that it is safe to dig.
remedy-answer-or-release = The utility must answer that it is safe, or the centre must release it.

## Every email and text

notice-no-reply = This message was sent automatically, and replies are not read.
notice-unsubscribe = Unsubscribe
notice-text-unsubscribe = Unsubscribe: { $url }
notice-invitation-title = Confirm that you want messages from { $organisation }
notice-invitation = Somebody has given this address on our website, and asked us to send news to it. If that was you, please confirm it.
notice-invitation-ignore = If it was not you, do nothing. We will send you no news.
notice-invitation-link = Confirm this address
notice-invitation-text = Did you ask us to text you news? If so, confirm here. If not, do nothing.

## The page on which a recipient confirms or unsubscribes

consent-site = Your messages
consent-ask = Do you want these messages?
consent-on = You get these messages
consent-off = You do not get these messages
consent-address = Sent to
consent-about = About
consent-confirm = Yes, send me messages
consent-restart = Start these messages again
consent-stop-this = Stop these messages
consent-stop-all = Stop all messages from this service
consent-blocked = We cannot send to this address. Contact us if you want that to change.
consent-still-stop = If we have told you that it is clear to dig, we will still tell you if that changes.
consent-unknown = This link does not work
consent-unknown-hint = It may have expired, or a part of it may be missing. Check that you have the whole link.
consent-failed = Something went wrong on our side. Try again in a minute.
# What a subject is called, by its collection.
about-issues = Report { $id }

## Open311: emails and texts

notice-place = Place
notice-issue-received = We have your report { $id }
notice-issue-promise = Thank you. We will tell you of each update.
notice-issue-updated = Report { $id }: { $status }
notice-issue-problem = Problem
notice-issue-link = See the report
report-notify = Do you want news of this report?
report-notify-hint = We first send one message, with a link for you to confirm.
report-notify-email = Yes, by email
report-notify-text = Yes, by text
report-notify-no = No
report-notify-bad-email = Enter an email address, so that we can send you news
report-notify-bad-phone = Enter a mobile number in this country, so that we can text you

## 811: emails and texts, and a ticket as a member reads it

about-tickets = Ticket { $id }
about-pushes = Your utility’s tickets
about-members = The tickets and daily audit of { $id }
notice-dig-clear = Clear to dig: ticket { $number }
notice-dig-clear-advice = Every utility has answered. Check the ticket again before you start.
notice-dig-stop = Do not dig: ticket { $number }
notice-dig-stop-advice = If you have started, stop now. Do not go on until the ticket shows that it is clear.
notice-dig-overdue = Do not dig: answers to ticket { $number } are overdue
notice-dig-overdue-advice = The deadline has passed, and not every utility has answered. Call 811 to have them asked again.
notice-dig-checked = As of { $time }.
notice-push-new = New ticket { $number }
notice-push-revised = Revised ticket { $number }
notice-push-emergency = EMERGENCY ticket { $number }
notice-push-cancelled = Cancelled ticket { $number }
notice-push-test = Test ticket { $number }
notice-push-link = See the map and answer
notice-audit = Tickets for { $member } on { $day }
notice-audit-advice = Compare these numbers with what you received. Any that you lack is at the members’ desk.
notice-audit-sent = Delivered
notice-audit-missed = NOT delivered
notice-audit-more = There are more than this email can list.
notice-audit-link = See the whole list
ticket-marking = What to mark
ticket-instructions = Instructions
ticket-remarks = Remarks
ticket-white-lined = Outlined in white
ticket-site = Site
ticket-address = Address
ticket-county = County
ticket-intersection = Nearest street
ticket-directions = Directions
ticket-work = Work
ticket-type = Type of ticket
ticket-work-type = Type of work
ticket-duration = Duration
ticket-done-for = Done for
ticket-boring = Directional boring
ticket-explosives = Explosives
ticket-road-work = Road work
ticket-work-on = Work starts
ticket-excavator = Excavator
ticket-name = Name
ticket-other = Other details
ticket-attachments = Attachments
ticket-geometry = Site on the map
ticket-facilities = Your facilities
ticket-answer-by = Answer by
ticket-reopened = You must answer again
ticket-changes = Changed in the last revision
ticket-is-changed = Changed
ticket-is-new = Added
ticket-was = Was: { $before }
ticket-yes = Yes
ticket-no = No
dig-damage = Damage or a leak:
dig-agreed = Has agreed with you to answer by { $time }.
dig-photo = Photo from { $who }

## Notes and files on a ticket

notice-dig-noted = Read before you dig: a new note on ticket { $number }
notice-dig-noted-advice = A utility has written to you about this site.
ticket-not-kept = Not kept here. Ask the centre for it.

## Housing repairs: the tenants’ pages and messages

about-repairs = Repair { $id }
about-hazards = Hazard case { $id }
notice-repair-raised = We have your repair, number { $id }
notice-repair-booked = Your visit for repair { $id } is booked
notice-repair-unbooked = Your visit for repair { $id } is cancelled
notice-repair-missed = We could not get in for repair { $id }
notice-repair-reminder = Reminder: your visit for repair { $id }
notice-repair-completed = Repair { $id } is completed
notice-repair-cancelled = Repair { $id } is cancelled
notice-repair-link = See, move or cancel your visit
notice-hazard-opened = Hazard case { $id } has been opened
notice-hazard-due = A legal deadline is near in hazard case { $id }
notice-hazard-overdue = A legal deadline has passed in hazard case { $id }
notice-hazard-link = Open the case
tenant-site = Repairs to your home
tenant-report = Report a repair
tenant-back = Back
tenant-choose = Choose an answer
tenant-yes = Yes
tenant-no = No
tenant-danger = Is any of these happening?
tenant-danger-hint = If there is a fire, or anybody is in danger, call 999.
tenant-gas = I can smell gas, or a carbon monoxide alarm is sounding
tenant-supply = I have no electricity or no water
tenant-insecure = I cannot lock or secure my home
tenant-other-danger = Something else cannot wait, such as a flood, bare wires or no heating in winter
tenant-no-danger = None of these
tenant-ring-now = Call { $phone } now
tenant-emergency = This needs a phone call
tenant-gas-advice = Open the doors and windows, and go outside to make the call. Do not smoke, light a flame or use any switch.
tenant-ring-advice = Do not report it here, because nobody may read it in time.
tenant-postcode = What is your postcode?
tenant-postcode-bad = Enter a whole postcode, such as N16 8RE
tenant-postcode-unknown = We repair no homes in that postcode. Check it, or call { $phone }
tenant-home = What is your address?
tenant-home-hint = If it is not here, call { $phone }.
tenant-advice = What to do next
tenant-help = For help, call { $phone }.
tenant-details = Tell us about the problem
tenant-description = What is wrong?
tenant-description-hint = Say where it is, how long it has been like this, and whether it affects anybody’s health.
tenant-description-bad = Describe the problem, in up to 2,000 characters
tenant-damp = Is there damp or mould?
tenant-photo = Photo
tenant-photo-hint = Only we and our contractors see it.
tenant-photo-added = You have added a photo
tenant-photo-again = Choose another only if you want to replace yours.
tenant-photo-remove = Remove it
tenant-contact = How can we reach you?
tenant-name = Your name
tenant-name-bad = Enter your name
tenant-phone-bad = Enter a phone number, such as 07700 900123
tenant-email-bad = Enter a whole email address, or leave it empty
tenant-notify = Do you want a confirmation and a reminder?
tenant-slot = When can we visit?
tenant-slot-hint = An adult must be at home for all of that time.
tenant-slot-gone = That time is no longer free. Choose another
tenant-no-slot = None of these. I will book later
tenant-no-times = No times are free. Call { $phone }.
tenant-later = Show later times
tenant-check = Check your answers
tenant-change = Change
tenant-send = Send my repair
tenant-raised = We have your repair
tenant-now-booked = Your visit is booked
tenant-now-unbooked = Your visit is cancelled
tenant-your-repair = Your repair
tenant-reference = Your repair’s number is { $id }
tenant-keep-link = Keep the link to this page, to come back to your repair. Anybody who has it can change your visit.
tenant-is-emergency = This is an emergency. Call us now as well, so that we know at once:
tenant-triage = We will look at what you have told us, and contact you about a visit.
tenant-we-visit = We will visit on { $time }.
tenant-no-visit = No visit is booked.
tenant-book = Book a visit
tenant-book-this = Book this time
tenant-move = Move this visit
tenant-cancel = Cancel this visit
tenant-cancel-ask = Do you want to cancel this visit?
tenant-cancel-hint = Your repair stays open, and you can book another visit. If you no longer need the repair, call { $phone }.
tenant-cancel-yes = Yes, cancel the visit
tenant-hazard = What you have told us may be a hazard to your health, so we will investigate it. If it gets worse, or you want us to see it in person, call { $phone }.
tenant-summary = What our investigation { $number } found (PDF)
tenant-status = Status
tenant-open = Open
tenant-booked = Visit booked
tenant-completed = Completed
tenant-cancelled = Cancelled
tenant-address = Address
tenant-problem = Problem
tenant-our-phone = Our number
tenant-unknown = We cannot show this page
tenant-unknown-advice = Check the link. To report a repair or ask about one, call your landlord.
tenant-failed = Sorry, that did not work
tenant-failed-advice = Wait a minute, and reload this page. Your answers are sent again. If it cannot wait, call your landlord.
tenant-too-large = The photo is too large. Go back, and choose one of at most 4 MB.

## Following, flagging and finding a report

report-team = Dealt with by
report-expected = Expected by
report-suggestions = Addresses that match
report-did-you-mean = Did you mean one of these addresses?
report-find-service = Search the list
report-other-services = Something else
map-all = All
map-filter = Filter
map-in-view = Reports on this map:
map-newest = Zoom in to see them all. The newest are shown:
map-failed = The reports here could not be loaded. Move the map to try again.
map-group = Reports here:
follow-follow = Follow or comment
follow-affected = This affects me too
follow-affected-count = { $count ->
    [one] This affects 1 other person.
   *[other] This affects { $count } other people.
}
follow-intro = We will send you a link. Once you have confirmed, we will tell you of each update. You need no account.
follow-contact = Email address or mobile number
follow-contact-hint = The public does not see it.
follow-bad-contact = Enter an address or number that we can send a link to
follow-send-link = Send me the link
follow-sent = Check your messages
follow-sent-hint = Open the link that we send you, and press the button to confirm. Texts are sent in the daytime.
follow-sent-earlier = If nothing comes, use the link in our last message to you.
follow-following = You follow this report.
follow-own-link = This page is yours alone, so do not share its link.
follow-counted = You have said that this affects you.
follow-uncount = Undo
follow-comment = Add a comment
follow-comment-hint = Everyone can see it, but not who wrote it.
follow-comment-hint-held = Once staff have checked it, everyone can see it, but not who wrote it.
follow-comment-shown = Thank you. It has been added to the report.
follow-comment-held = Thank you. Staff will check it before it is shown.
follow-comment-enough = You have added as much as one day allows. Try again tomorrow.
follow-state = Is the status wrong?
follow-is-fixed = It has been fixed
follow-is-not-fixed = It has not been fixed
follow-said-fixed = A resident says that it is fixed
follow-said-not-fixed = A resident says that it is not fixed
follow-send = Send
follow-messages = Stop or start your messages
flag-title = Ask staff to check this report
flag-question = What is wrong with it, or with its photos or comments?
flag-choose = Choose what is wrong
flag-personal-details = It shows somebody’s personal details
flag-offensive = It is offensive
flag-spam = It is spam, or is not true
flag-other = Something else
flag-sent = Thank you. Staff will look at it.
consent-own-page = See the report, or add a comment
notice-issue-followed = You follow report { $id }
notice-issue-merged = You now follow report { $id }, which is about the same problem
notice-issue-comment = Add a comment, or say whether it is fixed
notice-issue-assigned = For your team: report { $id }, { $service }
notice-issue-private = This report is private, so its details are only in the console.
notice-issue-console = Open it in the console

## A city’s figures

figures-title = How we are doing
figures-intro = Public reports of the last { $weeks } weeks. Days to close and on time are of those that were closed in that time.
figures-counting = The figures are being counted. Try again later.
figures-download = Download as CSV
figures-weeks = Reports opened and closed, by week
figures-week = Week beginning
figures-opened = Opened
figures-closed = Closed
figures-days = Mean days to close
figures-on-time = On time, %
figures-none = None
figures-service = Service
figures-team = Team
figures-district = District
figures-by-service = By service
figures-by-team = By team
figures-by-district = By district
