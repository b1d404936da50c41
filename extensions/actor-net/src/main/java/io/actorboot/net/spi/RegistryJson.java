package io.actorboot.net.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import java.util.Optional;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.json.JsonMapper;

/** Reads and writes the registry's lines. */
final class RegistryJson {

    private static final JsonMapper JSON = JsonMapper.builder()
            .changeDefaultNullHandling(nulls -> JsonSetter.Value.construct(Nulls.FAIL, Nulls.FAIL))
            .build();

    private RegistryJson() {}

    static byte[] write(RegistryMessage message) {
        return (JSON.writeValueAsString(message) + "\n").getBytes(UTF_8);
    }

    static RegistryMessage read(String line) {
        String problem = "that is no message of a registry"; // not Jackson's words: they may quote the token
        try {
            return Optional.ofNullable(JSON.readValue(line, RegistryMessage.class))
                    .orElseThrow(() -> new IllegalArgumentException(problem));
        } catch (JacksonException e) {
            throw new IllegalArgumentException(problem);
        }
    }
}
