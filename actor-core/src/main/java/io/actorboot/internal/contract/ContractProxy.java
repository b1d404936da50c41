package io.actorboot.internal.contract;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorException;
import io.actorboot.ActorRef;
import io.actorboot.internal.support.EventLoops;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.AsyncType;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.Coroutines;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The handler of the proxy that {@link ActorRef#as} returns. It turns each method invocation into a call or a send. */
public final class ContractProxy implements InvocationHandler {

    private static final ClassValue<ContractClass> CONTRACTS = new ClassValue<>() {
        @Override
        protected ContractClass computeValue(Class<?> contract) {
            return new ContractClass(contract);
        }
    };

    private final ActorRef target;
    private final boolean hasOwnTimeout;
    private final Class<?> contract;
    private final ContractClass contractClass;
    private final List<AsyncType> asyncTypes;

    private ContractProxy(ActorRef target, boolean hasOwnTimeout, Class<?> contract, List<AsyncType> asyncTypes) {
        this.asyncTypes = asyncTypes;
        this.target = target;
        this.hasOwnTimeout = hasOwnTimeout;
        this.contract = contract;
        this.contractClass = CONTRACTS.get(contract);
    }

    /** If the target has a time-out of its own, that time-out overrides the contract's. */
    public static <C> C of(ActorRef target, boolean hasOwnTimeout, Class<C> contract, List<AsyncType> asyncTypes) {
        ContractProxy handler = new ContractProxy(target, hasOwnTimeout, contract, asyncTypes);
        return contract.cast(handler.contractClass.newProxy(handler));
    }

    /** Returns the ref behind a contract's proxy, or null for any other object. */
    public static @Nullable ActorRef targetOf(Object proxy) {
        return Proxy.isProxyClass(proxy.getClass()) && Proxy.getInvocationHandler(proxy) instanceof ContractProxy own
                ? own.target
                : null;
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        Operation operation = contractClass.operationOf(method);
        if (operation == null) {
            return objectMethod(method, arguments == null ? null : arguments[0]);
        }
        ContractCall call = operation.with(arguments);
        ActorRef to = operation.timeout() == null || hasOwnTimeout ? target : target.withTimeout(operation.timeout());
        Coroutines coroutines = operation.coroutines();
        if (coroutines != null && arguments != null) {
            return coroutines.await(
                    method, () -> begin(operation, to, call), requireNonNull(arguments[arguments.length - 1]));
        }
        return switch (operation.style()) {
            case CALL -> call(operation, to, call);
            case CALL_ASYNC -> to.callAsync(call, Object.class);
            case SEND -> to.send(call);
        };
    }

    private static CompletableFuture<?> begin(Operation operation, ActorRef to, ContractCall call) {
        return operation.style() == Operation.Style.SEND
                ? CompletableFuture.completedFuture(to.send(call))
                : to.callAsync(call, Object.class);
    }

    private @Nullable Object call(Operation operation, ActorRef to, ContractCall call) throws Throwable {
        for (AsyncType async : asyncTypes) {
            if (async.type() == operation.resultClass()) {
                return async.fromCall(() -> to.callAsync(call, Object.class));
            }
            // Any other thread blocks for the publisher, so that the handler has run when the method returns.
            if (operation.returnsPublisher() && EventLoops.ownsCurrentThread()) {
                return async.streamFromCall(operation.resultClass(), () -> to.callAsync(call, Object.class));
            }
        }
        Object reply;
        try {
            reply = to.call(call, Object.class);
        } catch (ActorException e) {
            Throwable rejection = ContractCall.checkedRejectionIn(e);
            throw Stream.of(call.method().getExceptionTypes()).anyMatch(type -> type.isInstance(rejection))
                    ? requireNonNull(rejection)
                    : e;
        }
        if (reply != null && !operation.resultClass().isInstance(reply)) {
            throw new BadMessageException(call + " returns a "
                    + operation.resultClass().getName()
                    + ", but its reply has arrived as a " + reply.getClass().getName()
                    + ". If the reply comes from another node, declare the result as a List, a Set or a Map.");
        }
        return reply;
    }

    private Object objectMethod(Method method, @Nullable Object other) {
        return switch (method.getName()) {
            case "equals" ->
                other != null
                        && Proxy.isProxyClass(other.getClass())
                        && Proxy.getInvocationHandler(other) instanceof ContractProxy that
                        && contract == that.contract
                        && target.equals(that.target);
            case "hashCode" -> target.hashCode();
            default -> contract.getSimpleName() + " at " + target;
        };
    }
}
