package ordinate.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.TypeParameterElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.ExecutableType;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import javax.lang.model.util.Types;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import ordinate.Jvm;

/** The public Java API as lines of text. It is read from the sources, because only they say what is Internal. */
final class JavaApi {
    /** Joins an interface to a method that its implementations must have. */
    static final String REQUIRES = " requires ";

    /** With {@link #TYPES}, the table in docs/architecture.md. */
    private static final List<String> PACKAGES = List.of("ordinate.ml", "ordinate.scoring", "ordinate.spark");

    private static final List<String> TYPES = List.of(
            "ordinate.InputException",
            "ordinate.linalg.Matrix",
            "ordinate.atom.Atom",
            "ordinate.atom.SmoothAtom",
            "ordinate.atom.ProxAtom",
            "ordinate.atom.Atoms",
            "ordinate.problem.Problem",
            "ordinate.problem.Term",
            "ordinate.solver.Solver",
            "ordinate.solver.Options",
            "ordinate.solver.Algorithm",
            "ordinate.solver.Sampling",
            "ordinate.solver.Restart",
            "ordinate.solver.Solution",
            "ordinate.solver.Outcome",
            "ordinate.solver.Status",
            "ordinate.solver.Monitor");

    /** What our own types declare. */
    final Set<String> declared = new TreeSet<>();

    /** That and what they inherit, since a member may move to a supertype. */
    final Set<String> offered = new TreeSet<>();

    private final Elements elements;
    private final Types types;

    private JavaApi(JavacTask task) {
        elements = task.getElements();
        types = task.getTypes();
        TYPES.stream()
                .map(elements::getTypeElement)
                .filter(type -> type != null)
                .forEach(this::addType);
        PACKAGES.forEach(
                name -> ElementFilter.typesIn(elements.getPackageElement(name).getEnclosedElements())
                        .forEach(this::addType));
    }

    static JavaApi read(Path sources) throws IOException {
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        try (StandardJavaFileManager files = javac.getStandardFileManager(null, Locale.ROOT, UTF_8);
                Stream<Path> paths = Files.walk(sources)) {
            return new JavaApi((JavacTask) javac.getTask(
                    null,
                    files,
                    diagnostic -> {},
                    List.of("-proc:none", Jvm.VECTOR_API),
                    null,
                    files.getJavaFileObjectsFromPaths(
                            paths.filter(path -> path.toString().endsWith(".java"))
                                    .toList())));
        }
    }

    private void addType(TypeElement type) {
        if (!isApi(type)) {
            return;
        }
        add(type, " is " + type.getKind().name().toLowerCase(Locale.ROOT) + generics(type.getTypeParameters()));
        addSupertypes(type, type.asType());
        boolean open = !has(type, Modifier.FINAL) && !has(type, Modifier.SEALED);
        if (open) {
            add(type, " can be extended");
        }
        for (Element member : elements.getAllMembers(type)) {
            boolean own = member.getEnclosingElement().equals(type);
            if (member instanceof TypeElement nested) {
                if (own) {
                    addType(nested);
                }
                continue;
            }
            if (isApi(member)) {
                String line = " has " + signature(type, member);
                offered.add(plain(type + line));
                if (own) {
                    add(type, line);
                }
            }
            if (open && type.getKind().isInterface() && has(member, Modifier.ABSTRACT)) {
                add(type, REQUIRES + signature(type, member));
            }
        }
    }

    /** The direct supertypes are recorded. The indirect ones are offered too, since a type may be put between. */
    private void addSupertypes(TypeElement type, TypeMirror from) {
        for (TypeMirror parent : types.directSupertypes(from)) {
            String line = " extends " + parent;
            offered.add(plain(type + line));
            if (types.isSameType(from, type.asType()) && !parent.toString().equals("java.lang.Object")) {
                add(type, line);
            }
            addSupertypes(type, parent);
        }
    }

    private String signature(TypeElement type, Element member) {
        TypeMirror seen = types.asMemberOf((DeclaredType) type.asType(), member);
        String modifiers =
                (has(member, Modifier.PROTECTED) ? "protected " : "") + (has(member, Modifier.STATIC) ? "static " : "");
        if (member instanceof VariableElement field) {
            Object constant = field.getConstantValue();
            return modifiers + field.getSimpleName() + ": " + seen + (constant == null ? "" : " = " + constant);
        }
        ExecutableElement method = (ExecutableElement) member;
        ExecutableType call = (ExecutableType) seen;
        String parameters = names(call.getParameterTypes(), ", ").replace("...", "[]");
        return modifiers
                + (method.getKind() == ElementKind.CONSTRUCTOR ? "new" : method.getSimpleName())
                + generics(method.getTypeParameters())
                + "(" + (method.isVarArgs() ? parameters.replaceFirst("\\[]$", "...") : parameters) + ")"
                + (method.getKind() == ElementKind.CONSTRUCTOR ? "" : ": " + call.getReturnType())
                + (call.getThrownTypes().isEmpty() ? "" : " throws " + names(call.getThrownTypes(), ", "));
    }

    private static String generics(List<? extends TypeParameterElement> parameters) {
        return parameters.isEmpty()
                ? ""
                : parameters.stream()
                        .map(parameter -> parameter + " extends " + names(parameter.getBounds(), " & "))
                        .collect(joining(", ", "<", ">"));
    }

    private static String names(List<? extends TypeMirror> list, String separator) {
        return list.stream().map(TypeMirror::toString).collect(joining(separator));
    }

    private boolean isApi(Element element) {
        String doc = elements.getDocComment(element);
        return (has(element, Modifier.PUBLIC) || has(element, Modifier.PROTECTED))
                && (doc == null || !doc.strip().startsWith("Internal"));
    }

    private static boolean has(Element element, Modifier modifier) {
        return element.getModifiers().contains(modifier);
    }

    private void add(TypeElement type, String fact) {
        declared.add(plain(type + fact));
        offered.add(plain(type + fact));
    }

    /** Without type annotations, which no caller links against, and without the package java.lang. */
    private static String plain(String line) {
        return line.replaceAll("@[\\w.]+ ", "").replace("java.lang.", "");
    }
}
