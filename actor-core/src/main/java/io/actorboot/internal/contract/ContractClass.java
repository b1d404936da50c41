package io.actorboot.internal.contract;

import io.actorboot.ActorContract;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What all the proxies of one contract share. A key's proxy is often made for a single call, so that must be cheap. */
final class ContractClass {

    private final Class<?> contract;
    private final Map<Method, Operation> operations;
    private final Class<?>[] interfaces;

    /** The constructor of the proxies' class, or null if a module keeps it from the runtime. */
    private final @Nullable Constructor<?> constructor;

    /**
     * The operations of the {@code Method} objects that the proxies pass, which are the same objects each time. It is
     * replaced whenever it grows.
     */
    private volatile IdentityHashMap<Method, Operation> byIdentity = new IdentityHashMap<>(1);

    ContractClass(Class<?> contract) {
        this.contract = contract;
        this.operations = operationsOf(contract);
        this.interfaces = ProxyInterfaces.of(contract);
        Object sample = Proxy.newProxyInstance(contract.getClassLoader(), interfaces, (proxy, method, args) -> null);
        Constructor<?> only = sample.getClass().getConstructors()[0];
        this.constructor = only.trySetAccessible() ? only : null;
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
            operations.put(method, Operation.of(contract, method));
        }
        return operations;
    }

    Object newProxy(InvocationHandler handler) {
        try {
            return constructor != null
                    ? constructor.newInstance(handler)
                    : Proxy.newProxyInstance(contract.getClassLoader(), interfaces, handler);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("cannot make a proxy of " + contract.getName(), e);
        }
    }

    /** Returns null for a method of {@link Object}. */
    @Nullable
    Operation operationOf(Method method) {
        IdentityHashMap<Method, Operation> known = byIdentity;
        Operation operation = known.get(method);
        if (operation != null) {
            return operation;
        }
        operation = operations.get(method);
        if (operation != null && known.size() < operations.size()) { // other code may pass copies of a method
            IdentityHashMap<Method, Operation> more = new IdentityHashMap<>(known);
            more.put(method, operation);
            byIdentity = more;
        }
        return operation;
    }
}
