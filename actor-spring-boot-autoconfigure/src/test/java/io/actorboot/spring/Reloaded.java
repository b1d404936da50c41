package io.actorboot.spring;

/** A component that a test loads many times. */
@ActorComponent("reloaded")
class Reloaded implements ReloadedContract {

    @Override
    public ClassLoader get() {
        return Thread.currentThread().getContextClassLoader();
    }
}
