package io.actorboot.test;

import io.actorboot.ActorContract;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.MethodSignatures;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The message that is sent when a method of an {@link ActorContract} is called. Use an invocation as the expected
 * message in an assertion or in {@link TestProbe#expect(Object)}. Two invocations are equal if they have the same
 * method and equal arguments. Immutable.
 */
public final class Invocation {
    private final Method method;
    private final List<@Nullable Object> arguments;

    private Invocation(ContractCall call) {
        this.method = call.method();
        this.arguments = Collections.unmodifiableList(call.arguments());
    }

    /**
     * Returns the invocation for the contract method that {@code use} calls. An example is
     * {@code Invocation.of(Account.class, it -> it.deposit(5))}. No actor is called.
     *
     * @throws IllegalArgumentException if the type is not a contract, or if {@code use} does not make exactly one call
     *     to the contract
     */
    public static <C> Invocation of(Class<C> contract, Consumer<C> use) {
        List<Invocation> used = new ArrayList<>();
        InvocationHandler recorder = (proxy, method, arguments) -> {
            int count = MethodSignatures.parameterCount(method);
            used.add(new Invocation(
                    new ContractCall(method, arguments == null ? null : Arrays.copyOf(arguments, count))));
            Class<?> result = method.getReturnType();
            return result == void.class ? null : Array.get(Array.newInstance(result, 1), 0);
        };
        Class<?>[] types = {requireContract(contract)};
        use.accept(contract.cast(Proxy.newProxyInstance(contract.getClassLoader(), types, recorder)));
        if (used.size() != 1) {
            throw new IllegalArgumentException(
                    "the code must use one method of " + contract.getSimpleName() + ", but it used " + used);
        }
        return used.getFirst();
    }

    static Class<?> requireContract(Class<?> contract) {
        if (!contract.isInterface() || !contract.isAnnotationPresent(ActorContract.class)) {
            throw new IllegalArgumentException(
                    contract.getName() + " is not a contract. Use an interface that is marked @ActorContract.");
        }
        return contract;
    }

    /** Returns a message in the form that tests see: a contract call becomes an {@link Invocation}. */
    static Object forTest(Object message) {
        return message instanceof ContractCall call ? new Invocation(call) : message;
    }

    /** Returns the contract's method. */
    public Method method() {
        return method;
    }

    /** Returns the arguments. */
    public List<@Nullable Object> arguments() {
        return arguments;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Invocation that
                && method.equals(that.method)
                && Arrays.deepEquals(arguments.toArray(), that.arguments.toArray());
    }

    @Override
    public int hashCode() {
        return 31 * method.hashCode() + Arrays.deepHashCode(arguments.toArray());
    }

    @Override
    public String toString() {
        return method.getDeclaringClass().getSimpleName() + "." + method.getName()
                + arguments.stream().map(ValueFormatter::format).collect(Collectors.joining(", ", "(", ")"));
    }
}
