package io.actorboot.durable.internal.step;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.durable.Outbox;
import io.actorboot.durable.internal.json.MessageCodec;
import io.actorboot.durable.internal.store.ActorId;
import io.actorboot.durable.internal.store.Change;
import io.actorboot.durable.internal.store.DurableStore;
import io.actorboot.durable.internal.store.Marks;
import io.actorboot.durable.internal.store.MessageRow;
import io.actorboot.spi.Hosting;
import io.actorboot.spi.MethodSignatures;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spring.internal.component.BeanComponent;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** The {@link Outbox} bean. */
final class StoredOutbox implements Outbox {

    private final Services services;
    private final Changes changes;
    private final Map<String, BeanComponent> components;

    StoredOutbox(Services services, Map<String, BeanComponent> components) {
        this.services = services;
        this.changes = new Changes(services);
        this.components = components;
    }

    @Override
    public void send(ActorRef target, Object message) {
        ActorId id = idOf(target);
        store(id, services.messages().write(id.name(), requireNonNull(message, "message")));
    }

    @Override
    @SuppressWarnings("unchecked") // the proxy has the contract's interface
    public <C> C to(C contract) {
        ActorRef target = services.spi().targetOf(requireNonNull(contract, "contract"));
        if (target == null) {
            throw new IllegalArgumentException("outbox.to needs an actor's contract, but has got a "
                    + contract.getClass().getName()
                    + ". Pass one that was injected, or that came from KeyedActors or ActorRef.as.");
        }
        ActorId id = idOf(target);
        Class<?> type = contract.getClass().getInterfaces()[0];
        return (C) Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
            if (method.getDeclaringClass() == Object.class) {
                return switch (method.getName()) {
                    case "equals" -> proxy == arguments[0];
                    case "hashCode" -> System.identityHashCode(proxy);
                    default -> "the outbox to " + contract;
                };
            }
            if (!MethodSignatures.isVoid(method)) {
                throw new IllegalArgumentException(type.getSimpleName() + "." + method.getName()
                        + " returns a value, but a stored message has no reply. Make the method"
                        + " void, and let the target answer through the outbox.");
            }
            @Nullable
            Object[] given = Arrays.copyOf(
                    arguments == null ? new Object[0] : arguments, MethodSignatures.parameterCount(method));
            store(id, services.messages().write(id.name(), type, method, Arrays.<@Nullable Object>asList(given)));
            return null;
        });
    }

    private void store(ActorId target, MessageCodec.Encoded message) {
        if (!services.messages().canRead(target.name(), message)
                && services.spi().hostingOf(target.name()).kind() != Hosting.Kind.NOTHING) {
            throw new IllegalArgumentException("'" + target.name() + "' would not recognize a stored " + message.type()
                    + ". Mark a message's class @RemoteMessage. If the class or the contract is outside the"
                    + " application's packages, add its package to actor.network.message-packages.");
        }
        MessageRow row = MessageRow.outbox(target, origin(), services.now(), changes.payloadOf(message, true));
        changes.store(new Change.Send(row), DurableProcess.current());
    }

    /** Messages of one origin stay in order even for a pool. An origin is an actor or a transaction. */
    private long origin() {
        ProcessSpi process = ProcessSpi.current();
        Address address = process == null ? null : process.lastingAddress();
        if (address instanceof Address.Key key && key.owner() instanceof Address.Name name) {
            return hashOf(name.name()) * 31 + hashOf(key.key());
        }
        if (address instanceof Address.Name name) {
            return hashOf(name.name());
        }
        if (process != null) {
            return hashOf(ActorContext.current().self().address().toString());
        }
        DurableStore.Transaction transaction = services.client().store.currentTransaction();
        return transaction == null ? Marks.next() : services.client().markOf(transaction);
    }

    /** Two origins with one hash only wait for each other. */
    private static long hashOf(String text) {
        return text.chars().asLongStream().reduce(1, (hash, next) -> hash * 0x100000001B3L + next);
    }

    private ActorId idOf(ActorRef target) {
        Address address = target.address();
        Address owner = address instanceof Address.Key key ? key.owner() : address;
        if (!(owner instanceof Address.Name name)) {
            throw new IllegalArgumentException("A stored message cannot go to " + target
                    + ", because a pid or an alias ends with its process. Send it to a name or a key.");
        }
        if (!name.node().equals(services.node().name())
                && !ClusterSpi.of(services.node()).isShared()) {
            throw new IllegalArgumentException("A stored message cannot go to " + name + " on " + name.node()
                    + ", because that node is not in a cluster with this one.");
        }
        BeanComponent component = components.get(name.name());
        if (component != null && component.definition().isKeyed() != (address instanceof Address.Key)) {
            throw new IllegalArgumentException(
                    StringUtils.capitalize(component.definition().toString())
                            + (address instanceof Address.Key
                                    ? " has no keys. Leave out forKey."
                                    : " has keys. Send the message to one of them."));
        }
        return new ActorId(name.name(), address instanceof Address.Key key ? key.key() : null);
    }
}
