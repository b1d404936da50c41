package io.actorboot.internal.remote;

import io.actorboot.supervision.ApplicationMode;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Starts a loaded application for another node, and blocks until it runs. */
public interface ApplicationStarter {

    void startFor(String node, Map<String, Object> env, String application, @Nullable ApplicationMode mode);
}
