package dev.gharial.lab.mark;

import dev.gharial.kernels.layout.ShortCuts;
import dev.gharial.kernels.mark.Marker;
import dev.gharial.lab.graphs.Graph;
import java.io.IOException;
import java.io.InputStream;
import java.util.Set;

/**
 * Loads the mark kernel's class files once more, so that one variant has a JIT profile to itself.
 *
 * <p>A program runs one variant, and C2 compiles only that one's branches and bitmap. Twelve that
 * shared their classes would each be compiled with the others' paths inlined too, which is code
 * that no program runs. Memory, layout and the graph are still shared.
 */
public class IsolatingLoader extends ClassLoader {
  private static final String KERNEL = Marker.class.getPackageName() + ".";
  private static final Set<String> OTHERS =
      Set.of(
          KernelTracer.class.getName(), ParallelTracer.class.getName(), ShortCuts.class.getName());

  public IsolatingLoader() {
    super(IsolatingLoader.class.getClassLoader());
  }

  /** Makes a {@link KernelTracer}, or a {@link ParallelTracer}, of this loader's classes. */
  public Tracer newTracer(
      Graph graph, String loop, int depth, String enqueue, String bitmap, int threads) {
    try {
      if (threads > 1) {
        return loadClass(ParallelTracer.class.getName())
            .asSubclass(Tracer.class)
            .getConstructor(
                Graph.class, String.class, int.class, String.class, String.class, int.class)
            .newInstance(graph, loop, depth, enqueue, bitmap, threads);
      }
      return loadClass(KernelTracer.class.getName())
          .asSubclass(Tracer.class)
          .getConstructor(Graph.class, String.class, int.class, String.class, String.class)
          .newInstance(graph, loop, depth, enqueue, bitmap);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("the mark kernel could not be loaded", e);
    }
  }

  /** Whether this loader has a copy of its own of the class. */
  protected boolean reloads(String name) {
    return name.startsWith(KERNEL) || OTHERS.contains(name);
  }

  /** What is defined in the place of a class file that is reloaded. */
  protected byte[] transform(byte[] classFile) {
    return classFile;
  }

  @Override
  protected synchronized Class<?> loadClass(String name, boolean resolve)
      throws ClassNotFoundException {
    if (!reloads(name)) {
      return super.loadClass(name, resolve);
    }
    Class<?> loaded = findLoadedClass(name);
    return loaded != null ? loaded : findClass(name);
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    try (InputStream file = getResourceAsStream(name.replace('.', '/') + ".class")) {
      if (file == null) {
        throw new ClassNotFoundException(name);
      }
      byte[] code = transform(file.readAllBytes());
      return defineClass(name, code, 0, code.length);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }
}
