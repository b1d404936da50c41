package io.actorboot.internal.meta;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.ContextPropagation;
import io.actorboot.internal.process.Dispatch;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.internal.support.SmallMap;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.spi.ClientRequest;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The clients that one process knows through a {@link ClientRequest}. Only its own turns use it, and its release. */
public final class KnownClients {

    /** Each value completes when the client's relay has ended. */
    private final SmallMap<ActorRef, CompletableFuture<ExitStatus>> byConnection = new SmallMap<>();

    /** Returns the reply to the request. */
    public static @Nullable ActorRef handle(LocalProcess process, ClientRequest request) throws Exception {
        KnownClients clients = process.attachment(KnownClients.class, KnownClients::new);
        boolean isKnown = clients.byConnection.get(request.connection()) != null;
        if (!(request.message() instanceof Connected connected)) {
            if (isKnown && request.message() instanceof Disconnected) {
                clients.forget(request.connection());
            }
            if (isKnown) {
                Dispatch.messageInCall(process, request.message(), request.connection());
            }
            return isKnown ? process.self : null;
        }
        if (!isKnown) {
            process.actor().onMessage(process.context, connected);
            if (Dispatch.hasAccepted(process)) {
                clients.add(process, request.connection(), Ref.of(request.relay()));
            }
        }
        return process.self;
    }

    private void forget(ActorRef connection) {
        requireNonNull(byConnection.remove(connection)).cancel(false);
    }

    private void add(LocalProcess process, ActorRef connection, Ref relay) {
        ContextPropagation propagation = process.runtime.propagation;
        Object context = propagation == null ? null : propagation.captureForConnection();
        CompletableFuture<ExitStatus> ended = relay.whenExited();
        byConnection.put(connection, ended);
        process.onRelease(this, () -> byConnection.takeAll().forEach(watch -> watch.cancel(false)));
        var unused = ended.whenComplete((status, failure) -> {
            Disconnected left =
                    new Disconnected(connection, status != null ? status : ExitStatus.failure("the client has left"));
            SystemMessage notice = SystemMessage.notice(left, (receiver, envelope) -> {
                if (byConnection.remove(connection, ended)) {
                    Dispatch.message(receiver, envelope, left);
                }
            });
            if (!ended.isCancelled()) {
                process.self.offer(Lane.MAIN, Envelope.of(notice, connection, null, context), true, null);
            }
        });
    }
}
