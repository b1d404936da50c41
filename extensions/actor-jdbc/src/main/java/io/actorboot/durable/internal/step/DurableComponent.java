package io.actorboot.durable.internal.step;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.durable.internal.json.StateCodec;
import io.actorboot.durable.internal.json.StoredJson;
import io.actorboot.durable.internal.store.ActorId;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.MethodSignatures;
import io.actorboot.spring.internal.component.BeanComponent;
import io.actorboot.spring.internal.component.ComponentInvocation;
import io.actorboot.spring.internal.component.ComponentInvocation.Kind;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.handler.Handler;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/** What the processes of one durable component share. Making it checks the component. Safe on any thread. */
final class DurableComponent {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Durable");
    private static final Traits NONE = new Traits(null, null);

    final Services services;
    final String name;
    final StateCodec codec;
    final boolean isKeyed;
    final boolean hasStopCallback;
    final ActorClass actorClass;
    private final Map<Method, Traits> byMethod = new ConcurrentHashMap<>();
    private final Map<Class<?>, Optional<IdempotentHandler>> byRequest = new ConcurrentHashMap<>();
    private final Map<Argument, Optional<IdempotentHandler>> byArgument = new ConcurrentHashMap<>();

    /** The writes that killed processes have left under way. The next process of such an actor waits for them. */
    final Map<ActorId, CompletableFuture<Boolean>> abandonedWrites = new ConcurrentHashMap<>();

    private final Traits ofStart;
    private final Traits ofStop;

    /** The JSON of the initial values, which is nearly always the same for all processes. */
    private volatile byte[] initialState = new byte[0];

    /** Throws {@link ActorSetupException} for a mistake in the component. */
    DurableComponent(Services services, BeanComponent component) {
        this.services = services;
        this.name = component.name();
        this.actorClass = component.definition().actorClass();
        this.isKeyed = component.definition().isKeyed();
        this.codec = new StateCodec(services.json(), actorClass.type());
        this.hasStopCallback = !actorClass.onStop().isEmpty() || Actor.class.isAssignableFrom(actorClass.type());
        String problem = component.definition().annotation().name().isEmpty()
                ? "has no explicit name"
                : Addresses.whyNotLasting(component);
        if (problem != null) {
            throw new ActorSetupException(
                    StringUtils.capitalize(component.definition().toString()) + " has @Durable fields, but " + problem
                            + ".",
                    component.definition().annotation().name().isEmpty()
                            ? "Its rows are found by its name, so write the name in the annotation, as in"
                                    + " @ActorComponent(name = \"" + name + "\")."
                            : Addresses.CURE);
        }
        this.ofStart = ofLifecycle(actorClass.onStart(), "onStart");
        this.ofStop = ofLifecycle(actorClass.onStop(), "onStop");
        actorClass
                .contractMethods()
                .forEach(method -> byMethod.put(
                        method,
                        new Traits(
                                transactionOf(method),
                                IdempotentHandler.ofContract(method, actorClass.type(), services.json()))));
        actorClass.contractMethods().forEach(this::checkSealedArguments);
        for (Handler handler : actorClass.messages().all()) {
            transactionOf(handler.method());
            RequestKeys.withSubtypes(handler.messageClass()).forEach(type -> idempotencyOf(type, handler.method()));
        }
    }

    private void checkSealedArguments(Method method) {
        for (int i = 0; i < MethodSignatures.parameterCount(method); i++) {
            int index = i;
            RequestKeys.withSubtypes(method.getParameterTypes()[i])
                    .forEach(type -> idempotencyOf(new Argument(method, index, type)));
        }
    }

    /** Stops the start if a component that is not durable takes an idempotency key, which would have no effect. */
    static void checkTakesNoKey(BeanComponent component, StoredJson json) {
        ActorClass type = component.definition().actorClass();
        Stream<@Nullable IdempotentHandler> ofContracts = type.contracts().stream()
                .flatMap(contract -> Stream.of(contract.getMethods()))
                .map(method -> IdempotentHandler.ofContract(method, type.type(), json));
        IdempotentHandler keyed =
                ofContracts.filter(Objects::nonNull).findFirst().orElse(null);
        if (keyed != null) {
            throw new ActorSetupException(
                    keyed.operation + " takes an @IdempotencyKey, but " + component.definition()
                            + " is not durable, so a repeated call would run again.",
                    "Give the component a @Durable field, or remove the annotation.");
        }
        // Such a request is no mistake if the component passes it on.
        Stream.concat(
                        type.calls().all().stream().map(Handler::messageClass),
                        type.contractMethods().stream().flatMap(method -> Stream.of(method.getParameterTypes())))
                .flatMap(RequestKeys::withSubtypes)
                .filter(request -> !RequestKeys.of(request).isEmpty())
                .forEach(request -> LOG.warn(
                        "{} has an @IdempotencyKey, but {} is not durable, so its handler runs again for"
                                + " a repeated call. Give the component a @Durable field, unless it only passes"
                                + " the request on.",
                        request.getName(),
                        component.definition()));
    }

    private Traits ofLifecycle(List<Handler> annotated, String callback) {
        Method ofActor = requireNonNull(ReflectionUtils.findMethod(Actor.class, callback, (Class<?>[]) null));
        Stream<Method> methods = Stream.concat(
                annotated.stream().map(Handler::method),
                Actor.class.isAssignableFrom(actorClass.type()) ? Stream.of(ofActor) : Stream.empty());
        return methods.map(method -> new Traits(transactionOf(method), null))
                .filter(traits -> traits.transaction() != null)
                .findFirst()
                .orElse(NONE);
    }

    private HandlerTransactions.@Nullable Definition transactionOf(Method method) {
        HandlerTransactions.Definition transaction = services.transactions().of(method, actorClass.type());
        if (transaction != null && transaction.isSeparate()) {
            throw new ActorSetupException(
                    actorClass.type().getName() + "." + method.getName()
                            + " is @Transactional with REQUIRES_NEW or NESTED, so its writes would not commit"
                            + " together with the @Durable fields.",
                    "Remove the propagation. A handler never runs in its caller's transaction.");
        }
        return transaction;
    }

    private @Nullable IdempotentHandler idempotencyOf(Class<?> request, Method handler) {
        Optional<IdempotentHandler> known = byRequest.get(request);
        return (known != null
                        ? known
                        : byRequest.computeIfAbsent(
                                request,
                                any -> Optional.ofNullable(IdempotentHandler.ofRequest(
                                        request, handlerOfCall(request, handler), actorClass.type(), services.json()))))
                .orElse(null);
    }

    /** An argument can have a key that its parameter's declared type does not have. */
    private @Nullable IdempotentHandler idempotencyOf(ContractCall call) {
        List<@Nullable Object> arguments = call.arguments();
        for (int i = 0; i < arguments.size(); i++) {
            Object argument = arguments.get(i);
            if (argument != null && !RequestKeys.of(argument.getClass()).isEmpty()) {
                return idempotencyOf(new Argument(call.method(), i, argument.getClass()));
            }
        }
        return null;
    }

    private @Nullable IdempotentHandler idempotencyOf(Argument argument) {
        return byArgument
                .computeIfAbsent(
                        argument,
                        any -> Optional.ofNullable(IdempotentHandler.ofArgument(
                                argument.method(),
                                argument.index(),
                                argument.type(),
                                actorClass.type(),
                                services.json())))
                .orElse(null);
    }

    /** A request may be sent as well as called, and its reply is then still that of its call handler. */
    private Method handlerOfCall(Class<?> request, Method otherwise) {
        List<Handler> best = actorClass.calls().select(request);
        return best.size() == 1 ? best.getFirst().method() : otherwise;
    }

    Traits traitsOf(ComponentInvocation invocation) {
        Kind kind = invocation.kind();
        if (kind == Kind.START || kind == Kind.STOP) {
            return kind == Kind.START ? ofStart : ofStop;
        }
        if (kind == Kind.TASK) {
            return NONE;
        }
        Method method = invocation.method();
        Traits traits = byMethod.get(method);
        if (traits == null) {
            traits = byMethod.computeIfAbsent(method, any -> new Traits(transactionOf(method), null));
        }
        IdempotentHandler ofRequest = switch (invocation.message()) {
            case ContractCall call -> traits.idempotency() == null ? idempotencyOf(call) : null;
            case Object request
            when kind == Kind.CALL || kind == Kind.MESSAGE -> idempotencyOf(request.getClass(), method);
            case null, default -> null;
        };
        return ofRequest == null ? traits : new Traits(traits.transaction(), ofRequest);
    }

    /** Returns the same JSON, as an array that processes share if it is equal to the last one. */
    byte[] shareInitialState(byte[] state) {
        byte[] shared = initialState;
        if (Arrays.equals(shared, state)) {
            return shared;
        }
        initialState = state;
        return state;
    }

    private record Argument(Method method, int index, Class<?> type) {}

    /**
     * What a callback needs besides being run.
     *
     * @param transaction its transaction, if it is transactional
     * @param idempotency how its key is found, if it takes one
     */
    record Traits(
            HandlerTransactions.@Nullable Definition transaction,
            @Nullable IdempotentHandler idempotency) {}
}
