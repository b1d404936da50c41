package io.actorboot.spring;

import java.util.List;
import java.util.Locale;
import org.springframework.boot.autoconfigure.AutoConfigurationImportFilter;
import org.springframework.boot.autoconfigure.AutoConfigurationMetadata;
import org.springframework.context.EnvironmentAware;
import org.springframework.core.env.Environment;

/** All three servers are on the tests' class path. This keeps the one in {@code test.server}, or else drops Jetty. */
public final class OneWebServer implements AutoConfigurationImportFilter, EnvironmentAware {

    private List<String> dropped;

    @Override
    public void setEnvironment(Environment environment) {
        String chosen = environment.getProperty("test.server", "").toLowerCase(Locale.ROOT);
        dropped = List.of("jetty", "tomcat", "netty").stream()
                .filter(server -> chosen.isEmpty() ? server.equals("jetty") : !server.equals(chosen))
                .toList();
    }

    @Override
    public boolean[] match(String[] classes, AutoConfigurationMetadata metadata) {
        boolean[] kept = new boolean[classes.length];
        for (int i = 0; i < classes.length; i++) {
            String name = String.valueOf(classes[i]);
            kept[i] = dropped.stream().noneMatch(server -> name.contains("." + server + ".autoconfigure."));
        }
        return kept;
    }
}
