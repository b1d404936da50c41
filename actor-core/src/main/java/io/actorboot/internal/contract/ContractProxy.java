package io.actorboot.internal.contract;

import io.actorboot.ActorContract;
import io.actorboot.ActorRef;
import io.actorboot.OneWay;
import io.actorboot.spi.AsyncType;
import io.actorboot.spi.ContractCall;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** The handler of the proxy that {@link ActorRef#as} returns. It turns each method invocation into a call or a send. */
public final class ContractProxy implements InvocationHandler {

    private static final ClassValue<Map<Method, Operation>> CONTRACTS = new ClassValue<>() {
        @Override
        protected Map<Method, Operation> computeValue(Class<?> contract) {
            return operationsOf(contract);
        }
    };

    private final ActorRef target;
    private final Class<?> contract;
    private final Map<Method, Operation> operations;

    private final List<AsyncType> asyncTypes;

    /**
     * Caches the latest lookup, which avoids comparing method signatures. A lookup's fields are final, so a data race
     * on this field does no harm.
     */
    private @Nullable Lookup lastLookup;

    private ContractProxy(ActorRef target, Class<?> contract, List<AsyncType> asyncTypes) {
        this.asyncTypes = asyncTypes;
        this.target = target;
        this.contract = contract;
        this.operations = CONTRACTS.get(contract);
    }

    public static <C> C of(ActorRef target, Class<C> contract, List<AsyncType> asyncTypes) {
        ContractProxy handler = new ContractProxy(target, contract, asyncTypes);
        return contract.cast(Proxy.newProxyInstance(contract.getClassLoader(), new Class<?>[] {contract}, handler));
    }

    /** Returns the ref behind a contract's proxy, or null for any other object. */
    public static @Nullable ActorRef targetOf(Object proxy) {
        return Proxy.isProxyClass(proxy.getClass()) && Proxy.getInvocationHandler(proxy) instanceof ContractProxy own
                ? own.target
                : null;
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] arguments) {
        Operation operation = operationOf(method);
        if (operation == null) {
            return objectMethod(method, arguments == null ? null : arguments[0]);
        }
        ContractCall call = operation.with(arguments);
        return switch (operation.style()) {
            case CALL -> call(call);
            case CALL_ASYNC -> target.callAsync(call, Object.class);
            case SEND -> target.send(call);
        };
    }

    private @Nullable Operation operationOf(Method method) {
        Lookup last = lastLookup;
        if (last == null || last.method() != method) {
            last = new Lookup(method, operations.get(method));
            lastLookup = last;
        }
        return last.operation();
    }

    private @Nullable Object call(ContractCall call) {
        for (AsyncType async : asyncTypes) {
            if (async.type() == call.method().getReturnType()) {
                return async.fromCall(() -> target.callAsync(call, Object.class));
            }
        }
        return target.call(call, Object.class);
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

    private static Map<Method, Operation> operationsOf(Class<?> contract) {
        if (!contract.isInterface() || !contract.isAnnotationPresent(ActorContract.class)) {
            throw new IllegalArgumentException(
                    contract.getName() + " is not a contract. Use an interface that is marked @ActorContract.");
        }
        Map<Method, Operation> operations = new HashMap<>();
        for (Method method : contract.getMethods()) {
            if (Modifier.isStatic(method.getModifiers())) {
                continue;
            }
            if (!method.trySetAccessible()) {
                throw new IllegalArgumentException("the runtime cannot call " + contract.getName()
                        + ". Open its package to the module io.actorboot.");
            }
            operations.put(method, new Operation(new ContractCall(method, null), styleOf(method)));
        }
        return operations;
    }

    private static Style styleOf(Method method) {
        Class<?> result = method.getReturnType();
        if (!method.isAnnotationPresent(OneWay.class)) {
            return result == CompletableFuture.class || result == CompletionStage.class ? Style.CALL_ASYNC : Style.CALL;
        }
        if (result != void.class) {
            throw new IllegalArgumentException(method.getDeclaringClass().getName() + "." + method.getName()
                    + " is marked @OneWay but returns " + result.getSimpleName() + ". Make it void, or drop @OneWay.");
        }
        return Style.SEND;
    }

    private enum Style {
        CALL,
        CALL_ASYNC,
        SEND
    }

    private record Operation(ContractCall noArgsCall, Style style) {
        ContractCall with(@Nullable Object @Nullable [] arguments) {
            return arguments == null ? noArgsCall : new ContractCall(noArgsCall.method(), arguments);
        }
    }

    private record Lookup(Method method, @Nullable Operation operation) {}
}
