package io.keyswap.rule;

import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.conversion.ArrayConversion;
import io.keyswap.conversion.IntegerType;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.scope.Scope;
import io.keyswap.scope.Twin;
import io.keyswap.step.Statements;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Says of each declared reference why it cannot change, or need not. None is passed over in silence. */
public record ReferenceRules(Job job, Findings findings) {
    private static final Pattern NUMERIC = Pattern.compile("numeric(?:\\((\\d+),(-?\\d+)\\))?");

    public static void inspect(Job job, Findings findings) {
        job.scope().references().forEach(new ReferenceRules(job, findings)::inspect);
    }

    private void inspect(ColumnName reference, Optional<String> condition) {
        Relation table = job.catalog().relation(reference.table());
        String name = table.describe(reference.name());
        String type = table.column(reference.name()).baseType();
        Scope scope = job.scope();
        String held = ChangingColumns.holdsArrays(scope, type) ? ArrayConversion.elementOf(type) : type;
        Optional<Twin> twin = job.twin(reference.table(), reference.name());
        boolean widens = ChangingColumns.widens(scope);
        if (twin.filter(job::isPolymorphic).isPresent()) {
            return;
        }
        if (condition.isPresent() && !widens) {
            findings.refuse(
                    Code.POLYMORPHIC,
                    name,
                    name + " is " + type + ", which cannot hold both " + scope.newType()
                            + " keys and its other rows' values.",
                    "Change it to text first, or split it into one column for each table that it refers to.");
        } else if (twin.isEmpty() && (held.equals(scope.newType()) || (widens && holdsNewIntegers(held)))) {
            findings.warn(
                    Code.REFERENCE,
                    name,
                    name + " is " + type + ", which holds " + scope.newType() + " keys already, so it does not change.",
                    "You can leave its --reference out.");
        } else if (twin.isEmpty()) {
            findings.refuse(
                    Code.REFERENCE,
                    name,
                    name + " is " + type + ", which cannot hold every " + scope.newType()
                            + " key, and which keyswap cannot convert.",
                    "Check the --reference. If the column does hold the key, change it yourself and leave the flag out.");
        } else if (!widens && !family(held).equals(family(scope.oldBaseType()))) {
            findings.refuse(
                    Code.REFERENCE,
                    name,
                    name + " is " + type + ", which does not match the key's type, " + scope.oldBaseType() + ".",
                    "Check the --reference.");
        } else if (!held.equals(type) && !held.equals(scope.newType())) {
            findings.warn(
                    Code.ARRAY_OPERAND,
                    name,
                    name + " becomes " + scope.newType() + "[], and PostgreSQL compares only arrays of one type."
                            + " After cutover, @>, <@, && and = fail between it and an array of " + held + ".",
                    "Before cutover, have the application send such arrays without a type, as '{...}' is.");
        }
    }

    private boolean holdsNewIntegers(String type) {
        IntegerType target = IntegerType.of(job.scope().newType()).orElseThrow();
        int digits = String.valueOf(target.maximum()).length();
        Matcher numeric = NUMERIC.matcher(type);
        if (numeric.matches()) {
            return numeric.group(1) == null
                    || Integer.parseInt(numeric.group(1)) - Integer.parseInt(numeric.group(2)) >= digits;
        }
        return IntegerType.of(type).isPresent() || (TextToUuid.isText(type) && Statements.length(type) >= digits);
    }

    private static String family(String type) {
        return IntegerType.of(type).isPresent()
                ? "integer"
                : TextToUuid.isText(type) ? "text" : type.replaceFirst("\\(.*", "");
    }
}
