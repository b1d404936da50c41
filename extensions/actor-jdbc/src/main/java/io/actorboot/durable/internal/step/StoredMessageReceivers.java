package io.actorboot.durable.internal.step;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.durable.internal.json.MessageCodec;
import io.actorboot.durable.internal.relay.Receivers;
import io.actorboot.durable.internal.relay.StoredDelivery;
import io.actorboot.durable.internal.store.MessageRow;
import io.actorboot.durable.internal.store.NamedId;
import io.actorboot.durable.internal.store.Outcome;
import io.actorboot.durable.internal.store.StoreClient;
import io.actorboot.durable.internal.store.StoreListener;
import io.actorboot.durable.internal.store.Write;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.HostedActor;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.StoredMessage;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.handler.Handler;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.ReflectionUtils;

/** Runs the handlers of stored messages, in durable processes and in others. */
final class StoredMessageReceivers implements Receivers {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Durable");

    private final Services services;
    private final StoreListener listener;
    private final Map<String, ActorClass> components;
    private final Map<List<Object>, Optional<HandlerTransactions.Definition>> transactions = new ConcurrentHashMap<>();

    StoredMessageReceivers(Services services, StoreListener listener, Map<String, ActorClass> components) {
        this.services = services;
        this.listener = listener;
        this.components = components;
    }

    @Override
    public Object decode(MessageRow row) throws MessageCodec.UnreadableException {
        return services.messages()
                .read(
                        row.target().name(),
                        row.payload().type(),
                        requireNonNull(row.payload().body()));
    }

    @Override
    public Map<String, String> traceOf(MessageRow row) {
        return services.senders().traceOf(row.payload().context());
    }

    @Override
    public void handle(StoredDelivery delivery, ActorContext receiver, StoredMessage.Handler handler) throws Exception {
        MessageRow row = delivery.row;
        DurableProcess durable = DurableProcess.of(ProcessSpi.of(receiver));
        HandlerTransactions.Definition transaction = durable == null ? transactionOf(delivery, receiver) : null;
        if (row.isReminder() && transaction == null && !isStillSet(delivery, durable)) {
            return;
        }
        services.senders().enter(row.payload().context());
        StoredMessage.Handler counted = () -> {
            if (row.isReminder() && row.attempts() == 0) {
                listener.reminderFired(Math.max(0, services.now() - row.dueAt()));
            }
            handler.run();
        };
        if (durable != null) {
            durable.handleStored(delivery, counted);
        } else if (transaction != null) {
            handleInTransaction(delivery, ProcessSpi.of(receiver), counted, transaction);
        } else {
            handleThenRemove(delivery, ProcessSpi.of(receiver), counted);
        }
    }

    /** The process may have cancelled or replaced the reminder since its row was read. */
    private boolean isStillSet(StoredDelivery delivery, @Nullable DurableProcess durable) {
        try {
            MessageRow stored = ReminderLookup.find(services.client(), nameOf(delivery.row), durable);
            if (stored != null && stored.id() == delivery.row.id()) {
                return true;
            }
            delivery.done();
        } catch (StoreClient.ReadFailure e) {
            delivery.lost(e.toString());
        }
        return false;
    }

    private void handleThenRemove(StoredDelivery delivery, ProcessSpi process, StoredMessage.Handler handler)
            throws Exception {
        MessageRow row = delivery.row;
        if (row.isReminder()) {
            services.firedReminders().put(nameOf(row), row.id());
        }
        boolean isRemoving = false;
        try {
            handler.run();
            isRemoving = remove(delivery, process.handling());
        } finally {
            if (!isRemoving) {
                forgetFired(row);
            }
        }
    }

    /** Returns true if the removal goes on after this method has returned. */
    private boolean remove(StoredDelivery delivery, ProcessSpi.Handling handling) {
        MessageRow row = delivery.row;
        if (handling.isUnhandled()) {
            delivery.unhandled();
            return false;
        }
        Write write = new Write(
                null,
                handling.rejection() == null
                        ? row.completion(services.now())
                        : services.retries()
                                .park(
                                        row,
                                        row.attempts() + 1,
                                        handling.rejection().toString()));
        // A conflict means that the handler has itself replaced or cancelled its reminder.
        Consumer<Outcome> finish =
                outcome -> delivery.finish(outcome.kind() == Outcome.Kind.CONFLICT ? Outcome.COMMITTED : outcome);
        if (row.period() > 0) { // the next handler may cancel it, and must then find its next time
            finish.accept(services.client().commit(write));
            return false;
        }
        services.client().submit(write, outcome -> {
            forgetFired(row);
            finish.accept(outcome);
        });
        return true;
    }

    private void forgetFired(MessageRow row) {
        if (row.isReminder()) {
            services.firedReminders().remove(nameOf(row), row.id());
        }
    }

    private static NamedId nameOf(MessageRow reminder) {
        return new NamedId(reminder.target(), requireNonNull(reminder.reminder()));
    }

    /**
     * The row is removed first, which also locks it. So the handler does not run if another transaction has taken it.
     */
    private void handleInTransaction(
            StoredDelivery delivery,
            ProcessSpi process,
            StoredMessage.Handler handler,
            HandlerTransactions.Definition definition)
            throws Exception {
        StoreClient client = services.client();
        Write removal = new Write(null, delivery.row.completion(services.now()));
        StepTransaction transaction = new StepTransaction(client, definition);
        try {
            boolean wasThere = Boolean.TRUE.equals(transaction.run(() -> {
                boolean isThere = client.write(requireNonNull(client.store.currentTransaction()), removal);
                if (isThere) {
                    handler.run();
                }
                return isThere;
            }));
            ProcessSpi.Handling handling = process.handling();
            if (transaction.end(
                            wasThere && handling.rejection() == null && !handling.isUnhandled(),
                            () -> new Write(null, List.of()))
                    || !wasThere) {
                delivery.done();
            } else if (handling.isUnhandled()) {
                delivery.unhandled();
            } else {
                delivery.rejected(
                        Objects.toString(handling.rejection(), "its handler has marked the transaction for rollback"));
            }
        } catch (StepFailure e) {
            delivery.finish(e.outcome);
            throw e.outcome.toException("The transaction for " + delivery.row);
        }
    }

    /** Returns the handler's transaction if the message's removal can be part of it, and null otherwise. */
    private HandlerTransactions.@Nullable Definition transactionOf(StoredDelivery delivery, ActorContext receiver) {
        ActorClass component = ProcessSpi.of(receiver).actor() instanceof HostedActor hosted
                ? components.get(hosted.component())
                : null;
        Method method = component == null ? null : handlerOf(component, delivery.payload());
        if (component == null || method == null) {
            return null;
        }
        return transactions
                .computeIfAbsent(List.of(component.type(), method), any -> {
                    HandlerTransactions.Definition found =
                            services.transactions().of(method, component.type());
                    if (found != null && found.isSeparate()) {
                        LOG.warn(
                                "{}.{} gets stored messages at least once and not exactly once, because"
                                        + " its transaction has REQUIRES_NEW or NESTED. Remove the propagation.",
                                component.type().getName(),
                                method.getName());
                    }
                    return Optional.ofNullable(found).filter(transaction -> transaction.manager() != null);
                })
                .orElse(null);
    }

    private static @Nullable Method handlerOf(ActorClass component, Object message) {
        if (message instanceof ContractCall call) {
            return call.method();
        }
        List<Handler> best = component.messages().select(message.getClass());
        return best.size() == 1
                ? best.getFirst().method()
                : Actor.class.isAssignableFrom(component.type())
                        ? ReflectionUtils.findMethod(Actor.class, "onMessage", ActorContext.class, Object.class)
                        : null;
    }
}
