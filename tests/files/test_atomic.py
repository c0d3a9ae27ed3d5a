from pymoo_lazyss import read_solutions, select


def test_saving_through_a_link_replaces_the_file_and_keeps_the_link(run, tmp_path):
    file, link = tmp_path / "rows.csv", tmp_path / "latest.csv"
    select(run, 2).save(file)
    link.symlink_to(file)
    select(run, 5).save(link)
    assert link.is_symlink()
    assert len(read_solutions(file)) == 5
