package org.vbam;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Marks a test of ten seconds or more, which runs with -Dvbam.slow=true, as in CI. */
@Retention(RetentionPolicy.RUNTIME)
@Tag("slow")
@EnabledIfSystemProperty(named = "vbam.slow", matches = "true")
public @interface Slow {}
