"""Choose k on another day, from the run.npz that attach_to_minimize.py saved."""

from pymoo_lazyss import UnboundedArchive, select

archive = UnboundedArchive.load("run.npz")
print(archive)

# Picks nest, so one large selection shows what every smaller k would reach.
shares = (gains := select(archive, 50).gains).cumsum() / gains.sum()
k = int((shares < 0.99).sum()) + 1
print(f"{k} solutions reach 99% of the hypervolume of 50")

subset = select(archive, k, refine=True)
print(subset.certificate())
subset.save("best.csv")
subset.plot().savefig("best.png")
