from pymoo_lazyss.provenance import Provenance


def test_rows_are_an_archive_only_if_all_their_parts_are():
    archive, table = Provenance(is_archive=True), Provenance()
    assert Provenance.of_union([archive, archive]).is_archive
    assert not Provenance.of_union([archive, table]).is_archive
