## Every page

language = Español
direction = ltr
page-skip = Saltar al contenido
page-languages = Idiomas
page-privacy = Privacidad
page-accessibility = Accesibilidad
form-problem = Hay un problema
form-error = Error:
form-optional = opcional
map = Mapa
map-zoom-in = Acercar
map-zoom-out = Alejar

## Dates and times

date = { $weekday } { $day } de { $month }
date-with-year = { $weekday } { $day } de { $month } de { $year }
time = { $date }, { $hour }:{ $minute }
time-span = { $date } a { $hour }:{ $minute }
weekday-1 = lunes
weekday-2 = martes
weekday-3 = miércoles
weekday-4 = jueves
weekday-5 = viernes
weekday-6 = sábado
weekday-7 = domingo
month-1 = enero
month-2 = febrero
month-3 = marzo
month-4 = abril
month-5 = mayo
month-6 = junio
month-7 = julio
month-8 = agosto
month-9 = septiembre
month-10 = octubre
month-11 = noviembre
month-12 = diciembre

## A value that breaks a rule, for the caller of an API

fault-required = { $name } es obligatorio.
fault-too-long = { $name } debe tener como máximo { $most } { $most ->
    [one] carácter
   *[other] caracteres
}.
fault-too-many = { $name } debe tener como máximo { $most } { $most ->
    [one] elemento
   *[other] elementos
}.
fault-range = { $name } debe ser un número entre { $least } y { $most }.
fault-invalid = { $name } no es válido.
fault-repeated = { $name } se ha enviado más de una vez.

## The same, beside a field of a form

advice-required = Indique una respuesta
advice-too-long = Use como máximo { $most } { $most ->
    [one] carácter
   *[other] caracteres
}
advice-too-many = { advice-invalid }
advice-range = Escriba un número entre { $least } y { $most }
advice-invalid = Revise lo que ha escrito, porque el formato no es correcto

## Open311: the draft API, and the pages of issues

open311-malformed = Los parámetros deben ser un formulario codificado en UTF-8.
open311-outside-areas = lat y lng quedan fuera de las zonas que atiende este proveedor.
open311-bad-callback = callback debe ser una URL https con una dirección pública.
open311-retired = Este proveedor no acepta avisos sin un servicio.
open311-unauthorized = Se necesita una clave de API válida.
open311-forbidden = Esta clave de API no permite esa operación.
open311-not-found = No hay nada en esta dirección.
open311-method-not-allowed = Este método no se admite aquí.
open311-key-reused = Esta Idempotency-Key ya se usó para otra solicitud.
open311-too-large = La solicitud es demasiado grande.
open311-rate-limited = Demasiadas solicitudes. Inténtelo de nuevo en un minuto.
open311-failed = Algo ha fallado por nuestra parte. Inténtelo de nuevo.
open311-issue = Incidencia
open311-status = Estado
open311-tags = Etiquetas
open311-reported-by = Notificada por
open311-position = Posición
open311-created = Notificada
open311-issues = Incidencias notificadas
open311-older = Incidencias anteriores
open311-nothing-found = No se ha encontrado nada.
open311-versions = Versiones de la API
open311-about = Acerca de este servicio
open311-contact = Contacto
open311-area = Zona atendida
stage-open = Abierta
stage-closed = Cerrada
stage-reopen = Reabierta
stage-for-triage = Pendiente de revisión
stage-investigating = En estudio
stage-planned = Prevista
stage-action-scheduled = Trabajo programado
stage-in-progress = En curso
stage-fixed = Resuelta
stage-duplicate = Duplicada
stage-no-further-action = Sin más actuaciones
stage-not-councils-responsibility = No es de nuestra competencia
stage-internal-referral = Remitida a otro equipo
stage-cancelled = Anulada

## Open311: the residents' site

report-intro = Avísenos de un problema en la calle o en un espacio público y siga su resolución. En caso de emergencia, llame a los servicios de emergencia.
report-report = Notificar un problema
report-reporting-closed = En este sitio no se pueden notificar problemas. Consulte «Acerca de este servicio» para contactar con nosotros.
report-search = Buscar
report-search-label = Buscar por palabra o calle
report-search-results = Resultados de la búsqueda
report-history = Historial
report-comment = Comentario de un vecino
report-photo = Foto
report-photo-alt = Foto del problema, enviada con la incidencia
report-sent = Gracias. Hemos recibido su aviso.
report-sent-hint = Guarde el enlace a esta página para seguir su evolución.
report-sent-held = El personal lo revisará antes de mostrarlo en este sitio.
report-sent-private = Es privado, por lo que no se muestra en este sitio.
report-reference = Indique este número si se pone en contacto con nosotros:
report-what = ¿Cuál es el problema?
report-place = ¿Dónde está?
report-place-hint = Indique un punto, una dirección o ambos. El lugar es público, salvo que el aviso sea privado.
report-locate = Usar mi ubicación
report-locate-failed = No se ha podido obtener su ubicación. Use el mapa o indique una dirección.
report-use-centre = Usar el centro del mapa
report-picked = Punto elegido:
report-address = Dirección o punto de referencia
report-coordinates = Introducir coordenadas
report-latitude = Latitud
report-longitude = Longitud
report-next = Continuar
report-change = Cambiar el problema o el lugar
report-nearby = ¿Ya se ha notificado?
report-nearby-hint = Estas incidencias cercanas siguen abiertas. Si la suya es una de ellas, no hace falta notificarla de nuevo.
report-details = Cuéntenos más
report-description = Describa el problema
report-public-hint = Esto será visible para todos.
report-private-hint = Esto no se muestra al público.
report-photo-hint = Será visible para todos, así que evite personas y matrículas.
report-photo-again = Su foto no se ha guardado. Vuelva a elegirla.
report-you = Sus datos
report-you-hint = Solo los ve el personal, por si necesita preguntarle algo.
report-first-name = Nombre
report-last-name = Apellidos
report-email = Correo electrónico
report-phone = Teléfono
report-send = Enviar el aviso
report-choose-service = Elija el tipo de problema
report-give-place = Elija un punto o escriba una dirección
report-outside = Elija un punto dentro de la zona que atendemos
report-bad-photo = Elija una imagen JPEG, PNG, GIF o WebP de 4 MB y 25 megapíxeles como máximo, o 64 si es el JPEG de una cámara

## 811: the excavator's pages

dig-site = Estado del ticket 811
dig-question = ¿Se puede excavar?
dig-intro = Vea si todas las empresas de servicios han respondido a su ticket 811. Consúltelo el mismo día, antes de empezar.
dig-call-first = Si no tiene ticket, llame al 811 antes de excavar.
dig-number = Número de ticket
dig-number-missing = Escriba el número de ticket
dig-phone = Teléfono que figura en el ticket
dig-phone-missing = Escriba el teléfono que dio al 811
dig-check = Consultar el ticket
dig-check-another = Consultar otro ticket
dig-unknown = Ningún ticket tiene ese número y ese teléfono. Revise los dos o llame al 811.
dig-failed = No se pudo consultar el ticket en este momento. Inténtelo de nuevo en un minuto o llame al 811.
dig-ticket = Ticket { $number }
dig-clear = Puede excavar
dig-clear-hint = Todas las empresas han respondido. Respete las marcas y excave con cuidado cerca de ellas.
dig-stop = No excave
dig-checked = Consultado el { $time }. Las respuestas pueden cambiar: vuelva a cargar la página antes de empezar.
dig-utilities = Empresas de servicios
dig-safe = Seguro
dig-not-safe = No es seguro
dig-waiting = En espera
dig-code = Código { $code }
dig-no-answer = Aún sin respuesta
dig-late = La respuesta definitiva está atrasada.
dig-dropped = El centro ya no incluye a esta empresa, pero su respuesta sigue contando.
dig-details = Detalles
dig-dates = Fechas
dig-due = Plazo para responder
dig-legal = Permitido desde
dig-expires = Vence

## 811: why a ticket is not clear, and what would change that

obstacle-cancelled = El ticket está cancelado.
obstacle-replaced = El ticket fue reemplazado por el { $number }.
obstacle-expired = El ticket ha vencido.
obstacle-too-old = El ticket ha vencido: entró en vigor hace más de { $days } días.
obstacle-design = Es un ticket de diseño, que no permite excavar.
obstacle-type = No consta que el tipo del ticket, { $type }, permita excavar.
obstacle-test = Es un ticket de prueba.
obstacle-no-members = No se ha avisado a ninguna empresa de servicios.
obstacle-no-legal-time = El ticket no dice desde cuándo se permite excavar.
obstacle-too-early = No se permite excavar antes del { $time }.
obstacle-held-damage = El ticket está suspendido: se informó de un daño o de olor a gas.
obstacle-held-unreadable = El ticket está suspendido: el centro envió un cambio que no se pudo leer.
obstacle-held-repeat = El ticket está suspendido: el centro envió dos descripciones distintas del trabajo.
obstacle-held-unheeded = El ticket está suspendido: el centro envió un aviso que no se ha atendido.
obstacle-unanswered = { $who } no ha dado una respuesta definitiva.
obstacle-objection = { $who } respondió { $code }, lo que no permite excavar.
remedy-new-ticket = Pida al centro un ticket para excavar.
remedy-other-ticket = Consulte ese ticket en lugar de este.
remedy-renew = Pida al centro que renueve el ticket. Todas las empresas deberán responder de nuevo.
remedy-type = Pida al centro que cambie el tipo o que indique qué significa.
remedy-notify = Pida al centro que avise a las empresas de servicios.
remedy-date = Pida al centro que añada esa fecha.
remedy-wait = Espere hasta entonces.
remedy-resend = El centro debe enviar el ticket de nuevo, o su personal debe levantar la suspensión.
remedy-lift = El personal del centro debe levantar la suspensión.
remedy-answer = La empresa debe responder que es seguro excavar.
remedy-answer-or-release = La empresa debe responder que es seguro, o el centro debe liberarla.

## Every email and text

notice-no-reply = Este mensaje se ha enviado automáticamente y nadie lee las respuestas.
notice-unsubscribe = Darse de baja
notice-text-unsubscribe = Baja: { $url }
notice-invitation-title = Confirme que desea recibir mensajes de { $organisation }
notice-invitation = Alguien ha indicado esta dirección en nuestro sitio web y ha pedido que le enviemos novedades. Si fue usted, confírmelo.
notice-invitation-ignore = Si no fue usted, no haga nada. No le enviaremos novedades.
notice-invitation-link = Confirmar esta dirección
notice-invitation-text = ¿Nos pidió novedades por SMS? Si es así, confírmelo aquí. Si no, no haga nada.

## The page on which a recipient confirms or unsubscribes

consent-site = Sus mensajes
consent-ask = ¿Desea recibir estos mensajes?
consent-on = Usted recibe estos mensajes
consent-off = Usted no recibe estos mensajes
consent-address = Enviados a
consent-about = Asunto
consent-confirm = Sí, quiero recibir mensajes
consent-restart = Volver a recibir estos mensajes
consent-stop-this = Dejar de recibir estos mensajes
consent-stop-all = Dejar de recibir todos los mensajes de este servicio
consent-blocked = No podemos escribir a esta dirección. Póngase en contacto con nosotros si desea cambiarlo.
consent-still-stop = Si le hemos dicho que puede excavar, le avisaremos igualmente si eso cambia.
consent-unknown = Este enlace no funciona
consent-unknown-hint = Puede haber caducado o estar incompleto. Compruebe que tiene el enlace entero.
consent-failed = Algo ha fallado por nuestra parte. Inténtelo de nuevo en un minuto.
about-issues = Incidencia { $id }

## Open311: emails and texts

notice-place = Lugar
notice-issue-received = Hemos recibido su incidencia { $id }
notice-issue-promise = Gracias. Le informaremos de cada novedad.
notice-issue-updated = Incidencia { $id }: { $status }
notice-issue-problem = Problema
notice-issue-link = Ver la incidencia
report-notify = ¿Desea recibir novedades de esta incidencia?
report-notify-hint = Primero le enviaremos un mensaje con un enlace para confirmarlo.
report-notify-email = Sí, por correo electrónico
report-notify-text = Sí, por SMS
report-notify-no = No
report-notify-bad-email = Escriba una dirección de correo para que podamos enviarle novedades
report-notify-bad-phone = Escriba un número de móvil de este país para que podamos enviarle SMS

## 811: emails and texts, and a ticket as a member reads it

about-tickets = Ticket { $id }
about-pushes = Los tickets de su empresa
about-members = Los tickets y la auditoría diaria de { $id }
notice-dig-clear = Puede excavar: ticket { $number }
notice-dig-clear-advice = Todas las empresas han respondido. Vuelva a consultar el ticket antes de empezar.
notice-dig-stop = No excave: ticket { $number }
notice-dig-stop-advice = Si ha empezado, pare ahora. No siga hasta que el ticket indique que puede excavar.
notice-dig-overdue = No excave: faltan respuestas al ticket { $number }
notice-dig-overdue-advice = El plazo ha vencido y no han respondido todas las empresas. Llame al 811 para que se les avise de nuevo.
notice-dig-checked = Situación a { $time }.
notice-push-new = Ticket nuevo { $number }
notice-push-revised = Ticket revisado { $number }
notice-push-emergency = Ticket de EMERGENCIA { $number }
notice-push-cancelled = Ticket cancelado { $number }
notice-push-test = Ticket de prueba { $number }
notice-push-link = Ver el mapa y responder
notice-audit = Tickets de { $member } del { $day }
notice-audit-advice = Compare estos números con lo que recibió. Los que le falten están en el portal de miembros.
notice-audit-sent = Entregado
notice-audit-missed = NO entregado
notice-audit-more = Hay más de los que caben en este correo.
notice-audit-link = Ver la lista completa
ticket-marking = Qué marcar
ticket-instructions = Instrucciones
ticket-remarks = Observaciones
ticket-white-lined = Delimitado en blanco
ticket-site = Sitio
ticket-address = Dirección
ticket-county = Condado
ticket-intersection = Calle más cercana
ticket-directions = Cómo llegar
ticket-work = Obra
ticket-type = Tipo de ticket
ticket-work-type = Tipo de obra
ticket-duration = Duración
ticket-done-for = Por encargo de
ticket-boring = Perforación dirigida
ticket-explosives = Explosivos
ticket-road-work = Obra en la calzada
ticket-work-on = Inicio de la obra
ticket-excavator = Excavador
ticket-name = Nombre
ticket-other = Otros datos
ticket-attachments = Adjuntos
ticket-geometry = Sitio en el mapa
ticket-facilities = Sus instalaciones
ticket-answer-by = Responda antes de
ticket-reopened = Debe responder de nuevo
ticket-changes = Cambios de la última revisión
ticket-is-changed = Ha cambiado
ticket-is-new = Añadido
ticket-was = Antes: { $before }
ticket-yes = Sí
ticket-no = No
dig-damage = Daños o fugas:
dig-agreed = Ha acordado con usted responder antes de { $time }.
dig-photo = Foto de { $who }

## Notes and files on a ticket

notice-dig-noted = Léalo antes de excavar: hay una nota nueva en el ticket { $number }
notice-dig-noted-advice = Una empresa de servicios le ha escrito sobre este lugar.
ticket-not-kept = No se guarda aquí. Pídalo al centro.

## Housing repairs: the tenants’ pages and messages

about-repairs = Reparación { $id }
about-hazards = Expediente de riesgo { $id }
notice-repair-raised = Hemos recibido su reparación, número { $id }
notice-repair-booked = Su visita para la reparación { $id } está reservada
notice-repair-unbooked = Su visita para la reparación { $id } está anulada
notice-repair-missed = No pudimos entrar para la reparación { $id }
notice-repair-reminder = Recordatorio: su visita para la reparación { $id }
notice-repair-completed = La reparación { $id } está terminada
notice-repair-cancelled = La reparación { $id } está anulada
notice-repair-link = Ver, cambiar o anular su visita
notice-hazard-opened = Se ha abierto el expediente de riesgo { $id }
notice-hazard-due = Se acerca un plazo legal del expediente de riesgo { $id }
notice-hazard-overdue = Ha vencido un plazo legal del expediente de riesgo { $id }
notice-hazard-link = Abrir el expediente
tenant-site = Reparaciones de su vivienda
tenant-report = Solicitar una reparación
tenant-back = Atrás
tenant-choose = Elija una respuesta
tenant-yes = Sí
tenant-no = No
tenant-danger = ¿Ocurre algo de esto?
tenant-danger-hint = Si hay un incendio o alguien está en peligro, llame al 999.
tenant-gas = Huele a gas o suena la alarma de monóxido de carbono
tenant-supply = No tengo electricidad o no tengo agua
tenant-insecure = No puedo cerrar ni asegurar mi vivienda
tenant-other-danger = Otra cosa no puede esperar, como una inundación, cables pelados o falta de calefacción en invierno
tenant-no-danger = Nada de esto
tenant-ring-now = Llame ahora al { $phone }
tenant-emergency = Esto requiere una llamada
tenant-gas-advice = Abra puertas y ventanas, y salga para llamar. No fume, no encienda llamas ni use interruptores.
tenant-ring-advice = No lo comunique aquí, porque puede que nadie lo lea a tiempo.
tenant-postcode = ¿Cuál es su código postal?
tenant-postcode-bad = Escriba un código postal completo, como N16 8RE
tenant-postcode-unknown = No reparamos viviendas en ese código postal. Compruébelo o llame al { $phone }
tenant-home = ¿Cuál es su dirección?
tenant-home-hint = Si no aparece, llame al { $phone }.
tenant-advice = Qué hacer ahora
tenant-help = Si necesita ayuda, llame al { $phone }.
tenant-details = Cuéntenos el problema
tenant-description = ¿Qué ocurre?
tenant-description-hint = Indique dónde está, desde cuándo ocurre y si afecta a la salud de alguien.
tenant-description-bad = Describa el problema, con un máximo de 2000 caracteres
tenant-damp = ¿Hay humedad o moho?
tenant-photo = Foto
tenant-photo-hint = Solo la vemos nosotros y nuestros contratistas.
tenant-photo-added = Ha añadido una foto
tenant-photo-again = Elija otra solo si quiere sustituir la suya.
tenant-photo-remove = Quitarla
tenant-contact = ¿Cómo podemos contactarle?
tenant-name = Su nombre
tenant-name-bad = Escriba su nombre
tenant-phone-bad = Escriba un teléfono, como 07700 900123
tenant-email-bad = Escriba un correo electrónico completo o déjelo vacío
tenant-notify = ¿Quiere una confirmación y un recordatorio?
tenant-slot = ¿Cuándo podemos ir?
tenant-slot-hint = Debe haber un adulto en casa durante todo ese tiempo.
tenant-slot-gone = Esa hora ya no está libre. Elija otra
tenant-no-slot = Ninguna. Reservaré más tarde
tenant-no-times = No hay horas libres. Llame al { $phone }.
tenant-later = Ver horas posteriores
tenant-check = Compruebe sus respuestas
tenant-change = Cambiar
tenant-send = Enviar mi solicitud
tenant-raised = Hemos recibido su solicitud
tenant-now-booked = Su visita está reservada
tenant-now-unbooked = Su visita está anulada
tenant-your-repair = Su reparación
tenant-reference = El número de su reparación es { $id }
tenant-keep-link = Guarde el enlace de esta página para volver a su reparación. Quien lo tenga puede cambiar su visita.
tenant-is-emergency = Es una emergencia. Llámenos también ahora, para que lo sepamos enseguida:
tenant-triage = Revisaremos lo que nos ha contado y le contactaremos para una visita.
tenant-we-visit = Iremos el { $time }.
tenant-no-visit = No hay ninguna visita reservada.
tenant-book = Reservar una visita
tenant-book-this = Reservar esta hora
tenant-move = Cambiar esta visita
tenant-cancel = Anular esta visita
tenant-cancel-ask = ¿Quiere anular esta visita?
tenant-cancel-hint = Su reparación sigue abierta y puede reservar otra visita. Si ya no la necesita, llame al { $phone }.
tenant-cancel-yes = Sí, anular la visita
tenant-hazard = Lo que nos ha contado puede ser un riesgo para su salud, así que lo investigaremos. Si empeora o quiere que lo veamos en persona, llame al { $phone }.
tenant-summary = Resultado de nuestra investigación { $number } (PDF, en inglés)
tenant-status = Estado
tenant-open = Abierta
tenant-booked = Visita reservada
tenant-completed = Terminada
tenant-cancelled = Anulada
tenant-address = Dirección
tenant-problem = Problema
tenant-our-phone = Nuestro teléfono
tenant-unknown = No podemos mostrar esta página
tenant-unknown-advice = Compruebe el enlace. Para solicitar una reparación o consultar una, llame a su arrendador.
tenant-failed = Lo sentimos, no ha funcionado
tenant-failed-advice = Espere un minuto y recargue esta página. Sus respuestas se enviarán de nuevo. Si no puede esperar, llame a su arrendador.
tenant-too-large = La foto es demasiado grande. Vuelva atrás y elija una de 4 MB como máximo.

## Following, flagging and finding a report

report-team = A cargo de
report-expected = Fecha prevista
report-suggestions = Direcciones que coinciden
report-did-you-mean = ¿Se refiere a una de estas direcciones?
report-find-service = Buscar en la lista
report-other-services = Otra cosa
map-all = Todos
map-filter = Filtrar
map-in-view = Avisos en este mapa:
map-newest = Acerque el mapa para verlos todos. Se muestran los más recientes:
map-failed = No se pudieron cargar los avisos. Mueva el mapa para intentarlo de nuevo.
map-group = Avisos aquí:
follow-follow = Seguir o comentar
follow-affected = A mí también me afecta
follow-affected-count = { $count ->
    [one] Afecta a 1 persona más.
   *[other] Afecta a { $count } personas más.
}
follow-intro = Le enviaremos un enlace. Cuando lo confirme, le informaremos de cada novedad. No necesita una cuenta.
follow-contact = Correo electrónico o número de móvil
follow-contact-hint = No se muestra al público.
follow-bad-contact = Escriba una dirección o un número al que podamos enviar un enlace
follow-send-link = Enviarme el enlace
follow-sent = Revise sus mensajes
follow-sent-hint = Abra el enlace que le enviamos y pulse el botón para confirmar. Los SMS se envían de día.
follow-sent-earlier = Si no recibe nada, use el enlace de nuestro último mensaje.
follow-following = Usted sigue este aviso.
follow-own-link = Esta página es solo suya: no comparta el enlace.
follow-counted = Ha indicado que esto le afecta.
follow-uncount = Deshacer
follow-comment = Añada un comentario
follow-comment-hint = Todos pueden verlo, pero no quién lo escribió.
follow-comment-hint-held = Tras revisarlo el personal, todos podrán verlo, pero no quién lo escribió.
follow-comment-shown = Gracias. Se ha añadido al aviso.
follow-comment-held = Gracias. El personal lo revisará antes de mostrarlo.
follow-comment-enough = Ya ha añadido el máximo de un día. Inténtelo mañana.
follow-state = ¿El estado es incorrecto?
follow-is-fixed = Ya está arreglado
follow-is-not-fixed = No está arreglado
follow-said-fixed = Un vecino dice que está arreglado
follow-said-not-fixed = Un vecino dice que no está arreglado
follow-send = Enviar
follow-messages = Detener o reanudar sus mensajes
flag-title = Pedir al personal que revise este aviso
flag-question = ¿Qué problema tiene, o sus fotos o comentarios?
flag-choose = Elija el problema
flag-personal-details = Muestra datos personales de alguien
flag-offensive = Es ofensivo
flag-spam = Es publicidad, o es falso
flag-other = Otra cosa
flag-sent = Gracias. El personal lo revisará.
consent-own-page = Ver el aviso o añadir un comentario
notice-issue-followed = Usted sigue el aviso { $id }
notice-issue-merged = Ahora sigue el aviso { $id }, que trata del mismo problema
notice-issue-comment = Añadir un comentario o indicar si está arreglado
notice-issue-assigned = Para su equipo: aviso { $id }, { $service }
notice-issue-private = Este aviso es privado, así que sus detalles solo están en la consola.
notice-issue-console = Abrirlo en la consola

## A city’s figures

figures-title = Cómo vamos
figures-intro = Avisos públicos de las últimas { $weeks } semanas. Los días y la puntualidad corresponden a los cerrados en ese periodo.
figures-counting = Se están calculando las cifras. Inténtelo más tarde.
figures-download = Descargar en CSV
figures-weeks = Avisos abiertos y cerrados, por semana
figures-week = Semana del
figures-opened = Abiertos
figures-closed = Cerrados
figures-days = Media de días hasta el cierre
figures-on-time = A tiempo, %
figures-none = Ninguno
figures-service = Servicio
figures-team = Equipo
figures-district = Distrito
figures-by-service = Por servicio
figures-by-team = Por equipo
figures-by-district = Por distrito
