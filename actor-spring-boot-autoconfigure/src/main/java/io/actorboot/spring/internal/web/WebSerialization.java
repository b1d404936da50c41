package io.actorboot.spring.internal.web;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.RemoteMessage;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.TextReceived;
import io.actorboot.spi.Attach;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.transport.NetworkSpi;
import io.actorboot.spring.web.HttpReply;
import io.actorboot.spring.web.SseEvent;
import io.actorboot.spring.web.WebSocketClose;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.security.Principal;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.util.MimeTypeUtils;
import tools.jackson.databind.json.JsonMapper;

/**
 * Registers the serialized forms in which the web bridges' messages cross the network. This also works on a node that
 * has no web stack. The names in the annotations and the records' components are part of the wire format.
 */
public final class WebSerialization {

    private WebSerialization() {}

    public static void registerOn(ActorNode node, JsonMapper json) {
        NetworkSpi network = NetworkSpi.of(node);
        SpringRejections.registerOn(network);
        network.substitute(
                "actorboot.web.call",
                WebCall.class,
                CallForm.class,
                call -> new CallForm(RequestForm.of(call), call.bodyBytes()),
                form -> new WebCall(
                        form.facts().toSnapshot(),
                        form.body(),
                        json,
                        NodeSpi.of(node).ioMemory()));
        network.substitute(
                "actorboot.web.facts",
                RequestSnapshot.class,
                RequestForm.class,
                RequestForm::of,
                RequestForm::toSnapshot);
        network.substitute(
                "actorboot.web.reply",
                HttpReply.class,
                ReplyForm.class,
                reply -> ReplyForm.of(reply, json),
                ReplyForm::toReply);
        network.substitute("actorboot.web.sse", SseEvent.class, SseForm.class, SseForm::of, SseForm::toEvent);
        network.substitute(
                "actorboot.web.attach",
                Attach.class,
                AttachForm.class,
                AttachForm::of,
                form -> new Attach(
                        new StandIn(node, json, form.client(), form.relay(), form.isWebSocket()),
                        form.facts().toSnapshot()));
        network.substitute(
                "actorboot.web.relayed",
                RelayedMessage.class,
                RelayedForm.class,
                relayed -> new RelayedForm(relayed.relay(), relayed.connection(), relayed.message()),
                form -> new RelayedMessage(
                        form.relay(),
                        form.connection(),
                        form.message(),
                        NodeSpi.of(node).ioMemory()));
        Stream.of(OutboundFrame.class, WebSocketClose.class, StandIn.ClientData.class, HttpRejection.class)
                .forEach(node.network()::register);
    }

    /** Serializes the reply's body to JSON, so that the body's type need not be registered for the network. */
    static HttpReply rendered(HttpReply reply, JsonMapper json) {
        Object body = reply.body().orElse("");
        if (body instanceof String || body instanceof byte[]) {
            return reply;
        }
        HttpReply bytes = reply.withBody(json.writeValueAsBytes(body));
        return reply.headers().containsKey(HttpHeaders.CONTENT_TYPE)
                ? bytes
                : bytes.withHeader(HttpHeaders.CONTENT_TYPE, MimeTypeUtils.APPLICATION_JSON_VALUE);
    }

    @RemoteMessage("actorboot.web.Call")
    @SuppressWarnings("ArrayRecordComponent") // it is never compared
    private record CallForm(RequestForm facts, byte[] body) {}

    @RemoteMessage("actorboot.web.Attach")
    private record AttachForm(ActorRef client, ActorRef relay, boolean isWebSocket, RequestForm facts) {

        static AttachForm of(Attach attach) {
            StandIn standIn = (StandIn) attach.connection();
            return new AttachForm(standIn.client, standIn.relay, standIn.isWebSocket, RequestForm.of((RequestSnapshot)
                    attach.info()));
        }
    }

    @RemoteMessage(value = "actorboot.web.Relayed", evolving = true)
    private record RelayedForm(ActorRef relay, ActorRef connection, Object message) {

        RelayedForm {
            if (!(message instanceof Connected
                    || message instanceof TextReceived
                    || message instanceof BytesReceived
                    || message instanceof Disconnected)) {
                throw new IllegalArgumentException(
                        "A client cannot have sent " + message.getClass().getName() + ".");
            }
        }
    }

    /** Only the principal's name is sent. */
    @RemoteMessage(value = "actorboot.web.Facts", evolving = true)
    private record RequestForm(
            String method,
            String path,
            Map<String, String> variables,
            Map<String, List<String>> query,
            Map<String, List<String>> headers,
            Optional<String> principal,
            Optional<SocketForm> remote,
            Optional<SocketForm> local,
            Optional<String> subprotocol) {

        static RequestForm of(RequestSnapshot request) {
            return new RequestForm(
                    request.method,
                    request.path(),
                    request.variables(),
                    request.query(),
                    request.headers(),
                    request.principal().map(Principal::getName),
                    request.remoteAddress().map(SocketForm::of),
                    request.localAddress().map(SocketForm::of),
                    request.subprotocol());
        }

        RequestSnapshot toSnapshot() {
            Map<String, List<String>> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
            anyCase.putAll(headers);
            RequestSnapshot snapshot = new RequestSnapshot(
                    method,
                    path,
                    Map.copyOf(variables),
                    Collections.unmodifiableMap(query),
                    anyCase,
                    principal.map(NamedPrincipal::new).orElse(null),
                    remote.map(SocketForm::toAddress).orElse(null),
                    local.map(SocketForm::toAddress).orElse(null));
            snapshot.subprotocol = subprotocol.orElse(null);
            return snapshot;
        }
    }

    private record NamedPrincipal(String getName) implements Principal {}

    @RemoteMessage("actorboot.web.Socket")
    @SuppressWarnings("ArrayRecordComponent")
    private record SocketForm(byte @Nullable [] address, String host, int port) {

        static SocketForm of(InetSocketAddress socket) {
            return new SocketForm(
                    socket.isUnresolved() ? null : socket.getAddress().getAddress(),
                    socket.getHostString(),
                    socket.getPort());
        }

        /** Makes the address without a DNS lookup. */
        InetSocketAddress toAddress() {
            try {
                return address == null
                        ? InetSocketAddress.createUnresolved(host, port)
                        : new InetSocketAddress(InetAddress.getByAddress(address), port);
            } catch (UnknownHostException e) {
                throw new IllegalArgumentException("an address has " + requireNonNull(address).length + " bytes", e);
            }
        }
    }

    @RemoteMessage("actorboot.web.Reply")
    private record ReplyForm(int status, Map<String, List<String>> headers, Optional<Object> body) {

        static ReplyForm of(HttpReply given, JsonMapper json) {
            HttpReply reply = rendered(given, json);
            return new ReplyForm(reply.status(), reply.headers(), reply.body());
        }

        HttpReply toReply() {
            HttpReply reply = HttpReply.of(status);
            for (Map.Entry<String, List<String>> header : headers.entrySet()) {
                for (String value : header.getValue()) {
                    reply = reply.withHeader(header.getKey(), value);
                }
            }
            return body.map(reply::withBody).orElse(reply);
        }
    }

    @RemoteMessage("actorboot.web.Sse")
    private record SseForm(Object data, Optional<String> name, Optional<String> id, Optional<Duration> retry) {

        static SseForm of(SseEvent event) {
            return new SseForm(event.data(), event.name(), event.id(), event.retry());
        }

        SseEvent toEvent() {
            SseEvent event = SseEvent.of(data);
            event = name.map(event::withName).orElse(event);
            event = id.map(event::withId).orElse(event);
            return retry.map(event::withRetry).orElse(event);
        }
    }
}
